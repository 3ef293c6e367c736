// Numbers, tables and users' words as C99 source.
#pragma once

#include <algorithm>
#include <map>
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

using TemplateWords = std::map<std::string_view, std::string>;

/// Replaces each @WORD@. What is put in is not searched again, since it may hold a user's text.
std::string filledTemplate(std::string_view text, const TemplateWords& words);

/// "[count]". C has no empty arrays.
std::string cLength(std::size_t count);

/// A C file in the making: the definitions at its top, its code, and the fields of its struct. An empty
/// remark is left out.
class CProgram {
public:
    void whole(std::string_view name, std::size_t value, std::string_view remark = {});
    /// For a number that an int of 16 bits may not hold.
    void count(std::string_view name, std::size_t value, std::string_view remark = {});
    void number(std::string_view name, double value, std::string_view remark = {});
    /// This and the next stay in flash, and the code must read them through STORED.
    void list(std::string_view name, std::span<const double> values, std::string_view remark = {});
    /// C has no empty arrays, so no rows become one of zeros.
    void table(std::string_view name, const CRows& rows, std::size_t columns, std::string_view remark = {});

    /// Code that may use the parts before it, and must outlive this.
    void addPart(std::string_view code, const std::vector<std::string>& fields = {});

    bool hasPart(std::string_view code) const { return std::ranges::count(parts_, code) > 0; }

    const std::string& constants() const { return text_; }
    std::span<const std::string_view> parts() const { return parts_; }
    /// The narrow ones come last, so that the struct has one layout on every processor.
    std::vector<std::string> fields() const;

private:
    void define(const std::string& definition, std::string_view remark);

    std::string text_;
    std::vector<std::string_view> parts_;
    std::vector<std::string> fields_;
};

} // namespace dl
