#include "core/settings/value.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"

#include <filesystem>

namespace dl {
namespace {

bool obeysRule(const Setting& setting, const Value& value) {
    const auto inRange = [&](double number) { return setting.range.contains(number); };
    const auto shortEnough = [](const std::string& text) { return text.size() <= kMaxTextLength; };
    const auto* number = std::get_if<double>(&value);
    const auto* text = std::get_if<std::string>(&value);
    const auto* numbers = std::get_if<Numbers>(&value);
    const auto* texts = std::get_if<Texts>(&value);
    if (std::holds_alternative<Automatic>(value)) {
        return setting.allowsAutomatic();
    }
    switch (setting.kind) {
    case Kind::Flag:
        return std::holds_alternative<bool>(value);
    case Kind::Count:
        return number != nullptr && inRange(*number) && *number == std::floor(*number);
    case Kind::Number:
        return number != nullptr && inRange(*number);
    case Kind::Choice:
        return text != nullptr && std::ranges::count(setting.choices, *text) == 1;
    case Kind::Text:
        return text != nullptr && shortEnough(*text);
    case Kind::NumberList:
        return numbers != nullptr && !numbers->empty() && numbers->size() <= kMaxListLength &&
               std::ranges::all_of(*numbers, inRange);
    case Kind::TextList:
    case Kind::PathList:
        return texts != nullptr && texts->size() <= kMaxListLength &&
               std::ranges::all_of(*texts, shortEnough);
    }
    return false;
}

/// In "0,5 1,5" and "0,5, 1,5" the bare commas may be decimal marks or separators, and neither reading is
/// safe.
bool mixesSeparators(std::string_view text) {
    const Texts words = split(text, " ");
    return words.size() > 1 && std::ranges::any_of(words, [](const std::string& word) {
               return word.find(',', 1) < word.size() - 1;
           });
}

std::optional<Value> parseNumberList(std::string_view text) {
    // Semicolons leave the comma free to be a decimal mark.
    const bool semicolons = text.find(';') != std::string_view::npos;
    if (!semicolons && mixesSeparators(text)) {
        return std::nullopt;
    }
    Numbers numbers;
    for (const std::string& part : split(text, semicolons ? "; " : ", ")) {
        const std::optional<double> number = parseTypedNumber(part);
        if (!number) {
            return std::nullopt;
        }
        numbers.push_back(*number);
    }
    return numbers;
}

std::optional<Value> parseKind(Kind kind, std::string_view text) {
    std::error_code ignored;
    switch (kind) {
    case Kind::Flag:
        return text == "true" || text == "false" ? std::optional<Value>(text == "true") : std::nullopt;
    case Kind::Count:
        // In a count, 2,000 is far more likely two thousand than two.
        return parseNumber(text);
    case Kind::Number:
        return parseTypedNumber(text);
    case Kind::Choice:
    case Kind::Text:
        return std::string(text);
    case Kind::NumberList:
        return parseNumberList(text);
    case Kind::PathList:
        return std::filesystem::exists(text, ignored) ? Texts{std::string(text)} : split(text, ",");
    case Kind::TextList:
        return split(text, ",");
    }
    return std::nullopt;
}

} // namespace

std::string ruleOf(const Setting& setting) {
    const std::string range =
        " from " + roundedText(setting.range.lower, 6) + " to " + roundedText(setting.range.upper, 6);
    const std::string orAutomatic = setting.allowsAutomatic() ? ", or auto" : "";
    switch (setting.kind) {
    case Kind::Flag:
        return "true or false" + orAutomatic;
    case Kind::Count:
        return "a whole number" + range + orAutomatic;
    case Kind::Number:
        return "a number" + range + orAutomatic;
    case Kind::Choice:
        return "one of " + join(setting.choices, ", ");
    case Kind::Text:
        return "text of up to " + std::to_string(kMaxTextLength) + " bytes" + orAutomatic;
    case Kind::NumberList:
        return "up to " + std::to_string(kMaxListLength) + " numbers" + range +
               " between commas (or, with decimal commas, between semicolons)" + orAutomatic;
    case Kind::TextList:
        return "a list of up to " + std::to_string(kMaxListLength) + " texts";
    case Kind::PathList:
        return "a path or a list of paths";
    }
    return {};
}

void refuse(const Setting& setting, std::string_view given) {
    throw InputError(setting.name + " is " + inQuotes(given) + ", but must be " + ruleOf(setting) + ".",
                     setting.name);
}

void refuseBecause(Key key, const std::string& reason) {
    throw InputError(setting(key).name + ": " + reason, setting(key).name);
}

void validate(const Setting& setting, const Value& value) {
    if (!obeysRule(setting, value)) {
        refuse(setting, textOf(value));
    }
}

Value parseValue(const Setting& setting, std::string_view text) {
    const std::string_view bare = trimmed(text);
    if (setting.allowsAutomatic() && bare == "auto") {
        return Automatic();
    }
    const std::optional<Value> value = parseKind(setting.kind, bare);
    if (!value || !obeysRule(setting, *value)) {
        refuse(setting, bare);
    }
    return *value;
}

std::string textOf(const Value& value) {
    struct Writer {
        std::string operator()(Automatic /*unused*/) const { return "auto"; }
        std::string operator()(bool flag) const { return flag ? "true" : "false"; }
        std::string operator()(double number) const { return exactText(number); }
        std::string operator()(const std::string& text) const { return text; }
        std::string operator()(const Texts& texts) const { return join(texts, ", "); }
        std::string operator()(const Numbers& numbers) const {
            Texts texts(numbers.size());
            std::ranges::transform(numbers, texts.begin(), exactText);
            return (*this)(texts);
        }
    };
    return std::visit(Writer(), value);
}

} // namespace dl
