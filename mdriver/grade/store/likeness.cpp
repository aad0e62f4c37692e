#include "mdriver/grade/store/likeness.hpp"

#include "mdriver/support/digest.hpp"
#include "mdriver/support/tokens.hpp"

namespace mdriver {

std::string likeness_of(const std::map<std::string, std::string>& files) {
    Digest digest;
    for (const auto& [name, text] : files) {
        const Strings tokens = texts_of(tokenize(text));
        std::string code;
        for (std::size_t at = 0; at < tokens.size(); ++at) {
            code += tokens[at] + " ";
            if (tokens[at] == "team" && at + 2 < tokens.size() && tokens[at + 1] == "=" &&
                tokens[at + 2] == "{")
                at = closing_bracket(tokens, at + 2);
        }
        digest.add(code);
    }
    return digest.hex();
}

} // namespace mdriver
