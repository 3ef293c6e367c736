// Numbers, tables and users' words as C99 source.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace dl {

using CRows = std::vector<std::vector<double>>;

/// A float literal that reads back as the nearest float. Throws InputError when there is none.
std::string cFloat(double value);

/// A text that can neither end a comment nor leave its line, in ASCII or valid UTF-8.
std::string cCommentText(std::string_view text);

/// Throws InputError unless the name can start the identifiers and name the files of an export.
void requireCName(std::string_view name);

/// The definitions at the top of a C file. An empty remark is left out.
class CConstants {
public:
    void whole(std::string_view name, std::size_t value, std::string_view remark = {});
    void number(std::string_view name, double value, std::string_view remark = {});
    void list(std::string_view name, std::span<const double> values, std::string_view remark = {});
    /// C has no empty arrays, so no rows become one of zeros.
    void table(std::string_view name, const CRows& rows, std::size_t columns, std::string_view remark = {});

    const std::string& text() const { return text_; }

private:
    void define(const std::string& definition, std::string_view remark);

    std::string text_;
};

} // namespace dl
