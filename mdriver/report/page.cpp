#include "mdriver/report/page.hpp"

#include "mdriver/support/embedded.hpp"
#include "mdriver/support/format.hpp"
#include "mdriver/support/text.hpp"

namespace mdriver {

namespace embedded {
EmbeddedFiles pages();
}

std::string format_page(std::string_view title, const std::string& name, std::string_view json) {
    std::string scripts;
    for (const std::string& folder : {std::string("common/"), name + "/"})
        for (const EmbeddedFile& file : embedded::pages())
            if (file.name.starts_with(folder) && file.name.ends_with(".js"))
                scripts += file.contents;
    return formatted(R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{0}</title>
<style>
{1}</style>
<body>
<h1>{0}</h1>
{2}<script type="application/json" id="data">{3}</script>
<script>
{4}main(JSON.parse(document.getElementById("data").textContent));
</script>
</html>
)",
                     replace_all(replace_all(printable(title), "&", "&amp;"), "<", "&lt;"),
                     find_embedded(embedded::pages(), "common/style.css").value(),
                     find_embedded(embedded::pages(), name + "/body.html").value(),
                     replace_all(json, "<", "\\u003c"), scripts);
}

} // namespace mdriver
