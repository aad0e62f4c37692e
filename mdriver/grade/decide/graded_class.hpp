#pragma once

#include "mdriver/grade/decide/class_list.hpp"
#include "mdriver/grade/decide/row.hpp"

#include <memory>

namespace mdriver {

/// What a run has to tell.
struct GradedClass {
    std::unique_ptr<ClassList> list;
    std::vector<Row> rows; ///< They refer to the list.
    Strings warnings;
    Strings changes;
    Strings replaced;
    Strings remarks; ///< On the due date, the gradebook and the like.
};

} // namespace mdriver
