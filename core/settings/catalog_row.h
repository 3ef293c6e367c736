// For the files that hold the table of settings.
#pragma once

#include "core/base/text.h"
#include "core/settings/catalog.h"

namespace dl {

inline constexpr Interval kAnyValue{-1e12, 1e12};
inline constexpr Interval kNotNegative{0, 1e12};
inline constexpr Interval kPositive{1e-12, 1e12};

/// Fills one row of the table, so that each row reads as a sentence.
class CatalogRow {
public:
    CatalogRow(Key key, const char* name, const char* label, Stage stage)
        : row_{.key = key, .name = name, .label = label, .kind = Kind::Text, .stage = stage} {}

    CatalogRow& flag(Value fallback) { return of(Kind::Flag, {}, std::move(fallback)); }
    CatalogRow& count(Interval range, Value fallback = {}) {
        return of(Kind::Count, range, std::move(fallback));
    }
    CatalogRow& number(Interval range, Value fallback = {}) {
        return of(Kind::Number, range, std::move(fallback));
    }
    CatalogRow& numbers(Interval range) { return of(Kind::NumberList, range, {}); }
    CatalogRow& text(Value fallback = std::string()) { return of(Kind::Text, {}, std::move(fallback)); }
    CatalogRow& texts() { return of(Kind::TextList, {}, Texts()); }
    CatalogRow& paths() { return of(Kind::PathList, {}, Texts()); }
    CatalogRow& choice(const std::string& choices, const char* fallback) {
        row_.choices = split(choices, " ");
        return of(Kind::Choice, {}, std::string(fallback));
    }
    CatalogRow& paper(Value fallback) { return with(&Setting::paperFallback, std::move(fallback)); }
    /// The default under that value of `defaults` and below.
    CatalogRow& upTo(std::size_t defaults, Value fallback) {
        return with(&Setting::earlierDefaults, defaults).with(&Setting::earlierFallback, std::move(fallback));
    }
    CatalogRow& symbol(const char* symbol) { return with(&Setting::symbol, symbol); }
    CatalogRow& unit(const char* unit) { return with(&Setting::unit, unit); }
    CatalogRow& live() { return with(&Setting::change, Change::Live); }
    Setting help(const char* help) { return with(&Setting::help, help).row_; }

private:
    template <class Member, class Given>
    CatalogRow& with(Member Setting::*member, Given value) {
        row_.*member = std::move(value);
        return *this;
    }
    CatalogRow& of(Kind kind, Interval range, Value fallback) {
        return with(&Setting::kind, kind)
            .with(&Setting::range, range)
            .with(&Setting::fallback, std::move(fallback));
    }

    Setting row_;
};

/// Each part of the table, in the order of Key.
std::vector<Setting> plantSettings();
std::vector<Setting> dataSettings();
std::vector<Setting> modelSettings();
std::vector<Setting> stabilitySettings();
std::vector<Setting> controllerSettings();
std::vector<Setting> pidSettings();
std::vector<Setting> estimationSettings();
std::vector<Setting> runSettings();
std::vector<Setting> rigSettings();

} // namespace dl
