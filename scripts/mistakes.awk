# Lists one-line mistakes that could be made in the functions of a C file, one to a line:
# its line's number, its function, "changed" or "dropped", and the line's new text, with tabs between.

BEGIN {
    count = split("HDRP:FTRP NEXT:PREV next:prev SUCC:PRED succ:pred WSIZE:DSIZE wsize:dsize GET_SIZE:GET_ALLOC " \
                  "header:footer true:false ,_0):,_1) _+_:_-_ +=:-= ==:!= _<_:_>_ _>=_:_<=_ &&:||", pairs, " ")
    for (at = 1; at <= count; at++) {
        split(pairs[at], pair, ":")
        for (side = 1; side <= 2; side++) {
            if (pair[side] !~ /^GET/)
                gsub(/_/, " ", pair[side])
        }
        from[++swaps] = pair[1]; to[swaps] = pair[2]
        from[++swaps] = pair[2]; to[swaps] = pair[1]
    }
    from[++swaps] = "(!"; to[swaps] = "("
}

# The line with blanks in place of its comments.
function code_of(text,    code, at) {
    for (at = 1; at <= length(text); at++) {
        if (!in_comment && substr(text, at, 2) == "//")
            break
        if (substr(text, at, 2) == (in_comment ? "*/" : "/*")) {
            in_comment = !in_comment
            code = code "  "
            at++
        } else {
            code = code (in_comment ? " " : substr(text, at, 1))
        }
    }
    return code
}

function list_mistakes(code,    swap, start, found) {
    for (swap = 1; swap <= swaps; swap++)
        for (start = 0; (found = index(substr(code, start + 1), from[swap])) > 0; ) {
            start += found
            print NR "\t" name "\tchanged\t" substr($0, 1, start - 1) to[swap] substr($0, start + length(from[swap]))
        }
    is_declaration = code ~ /^ *[A-Za-z_0-9]+[ *]+[A-Za-z_]/
    if (code ~ /^ *[A-Za-z_*].*; *$/ && code !~ /^ *(if|for|while|else|break|continue)/ && !is_declaration && !runs_on)
        print NR "\t" name "\tdropped\t;" substr($0, match(code, /; *$/) + 1)
}

{
    gsub(/[\t\r]/, " ")
    code = code_of($0)
    if (in_directive || code ~ /^ *#/) {
        in_directive = code ~ /\\ *$/
        next
    }
    if (depth == 0 && match(code, /[A-Za-z_0-9]+ *\(/)) {
        name = substr(code, RSTART, RLENGTH - 1)
        sub(/ +/, "", name)
    }
    if (depth > 0 && name != "" && code !~ /printf|assert|dbg_/)
        list_mistakes(code)
    if (code ~ /[^ ]/)
        runs_on = code !~ /([;{}):]|else) *$/
    depth += gsub(/\{/, "", code) - gsub(/\}/, "", code)
}
