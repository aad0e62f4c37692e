# embed_files(TARGET FUNCTION NAME=PATH ...) adds to TARGET a definition of
#     mdriver::EmbeddedFiles mdriver::embedded::FUNCTION();
# so that the driver needs no file beside it.
function(embed_files target function)
    set(assembly "")
    set(declarations "")
    set(entries "")
    set(paths "")
    set(index 0)
    foreach(pair IN LISTS ARGN)
        string(REGEX MATCH "^([^=]+)=(.+)$" matched "${pair}")
        set(name "${CMAKE_MATCH_1}")
        set(path "${CMAKE_MATCH_2}")
        set(label "embedded_${function}_${index}")
        # On aarch64 the linker gives all local labels of a section one address when they are used as externs.
        string(APPEND assembly "    .globl ${label}, ${label}_end\n")
        string(APPEND assembly "    .balign 16\n${label}:\n    .incbin \"${path}\"\n${label}_end:\n")
        string(APPEND declarations "extern \"C\" const char ${label}[], ${label}_end[];\n")
        string(APPEND entries "        {\"${name}\", {${label}, ${label}_end}},\n")
        list(APPEND paths "${path}")
        math(EXPR index "${index} + 1")
    endforeach()

    set(source "${CMAKE_CURRENT_BINARY_DIR}/embedded_${function}.cpp")
    file(CONFIGURE OUTPUT "${source}" @ONLY CONTENT [[
#include "mdriver/support/embedded.hpp"
asm(R"(
    .pushsection .rodata
@assembly@    .popsection
)");
@declarations@
namespace mdriver::embedded {
EmbeddedFiles @function@() {
    static const EmbeddedFile files[] = {
@entries@    };
    return files;
}
}
]])
    set_source_files_properties("${source}" PROPERTIES OBJECT_DEPENDS "${paths}" COMPILE_OPTIONS -fno-lto
        SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)
    target_sources(${target} PRIVATE "${source}")
endfunction()

# Embeds the files under FOLDER that match GLOB, each named by its path below FOLDER.
function(embed_folder target function folder glob)
    file(GLOB_RECURSE names CONFIGURE_DEPENDS RELATIVE "${folder}" "${folder}/${glob}")
    list(TRANSFORM names REPLACE "^(.+)$" "\\1=${folder}/\\1")
    embed_files(${target} ${function} ${names})
endfunction()
