#include "plants/transfer_text.h"

#include "core/base/leading_number.h"
#include "core/base/text.h"
#include "core/model/linear/polynomial.h"
#include "core/plant/plant_settings.h"
#include "core/plant/transfer_plant.h"
#include "core/settings/value.h"
#include "plants/equation_text.h"

#include <cctype>
#include <charconv>

namespace dl {
namespace {

/// numerator / denominator · exp(−deadTime·s)
struct Rational {
    Polynomial numerator;
    Polynomial denominator{1};
    double deadTime = 0;

    std::optional<double> constant() const {
        return numerator.size() > 1 || denominator.size() > 1 || deadTime != 0 ? std::nullopt
               : numerator.empty()                                             ? std::optional(0.0)
                                   : numerator[0] / denominator[0];
    }
};

Rational constantRational(double value) {
    return {withoutLeadingZeros({value})};
}

/// By recursive descent, with one function for each level of precedence.
class TransferParser {
public:
    explicit TransferParser(std::string_view text) : text_(text) {}

    TransferFunction parse() {
        if (const std::size_t equals = text_.find('=');
            equals != std::string_view::npos && isLabel(text_.substr(0, equals))) {
            at_ = equals + 1;
        }
        const std::size_t start = skipSpaces();
        if (start == text_.size()) {
            fail({}, "type a transfer function, such as 2*exp(-3*s)/(5*s+1).");
        }
        const Rational whole = sum();
        const TextPlace all = since(start);
        take({";"});
        if (skipSpaces() < text_.size()) {
            failAtNext();
        }
        if (whole.numerator.empty()) {
            fail(all, "it is zero, so the input has no effect.");
        }
        if (whole.numerator.size() > whole.denominator.size()) {
            fail(all, "it is improper: the numerator is of degree " +
                          std::to_string(whole.numerator.size() - 1) + " and the denominator of degree " +
                          std::to_string(whole.denominator.size() - 1) +
                          ". A plant cannot have more zeros than poles.");
        }
        if (whole.deadTime < 0) {
            fail(lastExponential_, "the dead time is negative, so the plant would answer before its input. "
                                   "Write exp(-3*s) in the numerator.");
        }
        return {{whole.numerator.rbegin(), whole.numerator.rend()},
                {whole.denominator.rbegin(), whole.denominator.rend()},
                whole.deadTime};
    }

private:
    static constexpr std::size_t kMostDegree = 32;
    static constexpr int kMostDepth = 50;

    Rational sum() {
        const std::size_t start = skipSpaces();
        Rational total = product();
        for (std::size_t sign = skipSpaces(); peek({"+", "-", "−"}); sign = skipSpaces()) {
            const Rational term = product();
            if (term.deadTime != total.deadTime) {
                fail(since(sign),
                     "the terms of a sum must share one dead time. Multiply the whole by exp(-3*s).");
            }
            total = checked({polynomialSum(polynomialProduct(total.numerator, term.denominator),
                                           polynomialProduct(term.numerator, total.denominator)),
                             polynomialProduct(total.denominator, term.denominator), total.deadTime},
                            start);
        }
        return total;
    }

    Rational product() {
        const std::size_t start = skipSpaces();
        Rational total = signedPower();
        for (bool divided = false;;) {
            if (take({"/"})) {
                const std::size_t divisor = skipSpaces();
                const Rational below = signedPower();
                total = times(total, inverse(below, divisor), start);
                divided = true;
            } else if (take({"*", "·", "×"}) || peek({"exp", "e^"})) {
                total = times(total, signedPower(), start);
                divided = false;
            } else if (peek({"(", "s"})) {
                if (divided) {
                    fail({at_, 1}, "it is unclear whether this factor multiplies or divides. Put the whole "
                                   "denominator in parentheses, or write *.");
                }
                total = times(total, power(), start);
            } else {
                return total;
            }
        }
    }

    Rational signedPower() {
        const std::size_t start = skipSpaces();
        if (++depth_ > kMostDepth) {
            fail({start, 1}, "it is nested more than " + std::to_string(kMostDepth) + " deep.");
        }
        Rational value = take({"-", "−"}) ? times(constantRational(-1), signedPower(), start)
                         : take({"+"})    ? signedPower()
                                          : power();
        --depth_;
        return value;
    }

    Rational power() {
        const std::size_t start = skipSpaces();
        Rational base = atom();
        const std::size_t mark = skipSpaces();
        const std::optional<double> exponent = raisedExponent();
        if (!exponent) {
            return base;
        }
        if (const std::optional<double> number = base.constant()) {
            return checked(constantRational(std::pow(*number, *exponent)), start);
        }
        if (*exponent != std::round(*exponent) || std::abs(*exponent) > kMostDegree) {
            fail(since(mark),
                 "a power of s must be a whole number up to " + std::to_string(kMostDegree) + ".");
        }
        Rational total = constantRational(1);
        for (int count = 0; count < std::abs(*exponent); ++count) {
            total = times(total, *exponent > 0 ? base : inverse(base, start), start);
        }
        return total;
    }

    std::optional<double> raisedExponent() {
        constexpr std::array kRaised{"²", "³", "⁴", "⁵", "⁶", "⁷", "⁸"};
        for (std::size_t index = 0; index < kRaised.size(); ++index) {
            if (take({kRaised[index]})) {
                return static_cast<double>(index + 2);
            }
        }
        if (!take({"^", "**"})) {
            return std::nullopt;
        }
        const std::size_t start = skipSpaces();
        const std::optional<double> exponent = signedPower().constant();
        if (!exponent) {
            fail(since(start), "a power must be a number. Write a dead time as exp(-3*s).");
        }
        return exponent;
    }

    Rational atom() {
        const std::size_t start = skipSpaces();
        if (peek({"("})) {
            return parenthesised();
        }
        if (start < text_.size() && (std::isdigit(byteAt(start)) != 0 || text_[start] == '.')) {
            double value = 0;
            const auto [end, fault] = readLeadingNumber(text_.substr(start), value);
            at_ = std::max<std::size_t>(end - text_.data(), start + 1);
            if (fault != std::errc() || !std::isfinite(value)) {
                fail(since(start), "this is not a number within range.");
            }
            return constantRational(value);
        }
        const std::string_view name = nameAt(start);
        if (name != "s" && name != "exp" && !peek({"e^"})) {
            failAtNext();
        }
        at_ += name.size();
        if (name == "s") {
            return {{0, 1}};
        }
        if (name == "e") {
            take({"^"});
        }
        if (!peek({"("})) {
            fail(since(start), "the exponent needs parentheses, as in exp(-3*s).");
        }
        const Rational exponent = parenthesised();
        lastExponential_ = since(start);
        const Polynomial& terms = exponent.numerator;
        if (terms.size() > 2 || (!terms.empty() && terms[0] != 0) || exponent.denominator.size() > 1 ||
            exponent.deadTime != 0) {
            fail(lastExponential_, "only a dead time can stand in an exponent, as in exp(-3*s).");
        }
        return checked({{1}, {1}, terms.empty() ? 0 : -terms[1] / exponent.denominator[0]}, start);
    }

    Rational parenthesised() {
        const std::size_t open = skipSpaces();
        take({"("});
        Rational inner = sum();
        if (skipSpaces() == text_.size()) {
            fail({open, 1}, "this parenthesis is never closed.");
        }
        if (!take({")"})) {
            failAtNext();
        }
        return inner;
    }

    Rational times(const Rational& first, const Rational& second, std::size_t start) const {
        return checked({polynomialProduct(first.numerator, second.numerator),
                        polynomialProduct(first.denominator, second.denominator),
                        first.deadTime + second.deadTime},
                       start);
    }

    Rational inverse(const Rational& value, std::size_t start) const {
        if (value.numerator.empty()) {
            fail(since(start), "this divides by zero.");
        }
        return {value.denominator, value.numerator, -value.deadTime};
    }

    Rational checked(Rational value, std::size_t start) const {
        if (std::max(value.numerator.size(), value.denominator.size()) > kMostDegree + 1) {
            fail(since(start), "the degree exceeds " + std::to_string(kMostDegree) + ".");
        }
        if (!allFinite(value.numerator) || !allFinite(value.denominator) || value.denominator.empty() ||
            !std::isfinite(value.deadTime)) {
            fail(since(start), "the result is not a number within range.");
        }
        return value;
    }

    [[noreturn]] void failAtNext() const {
        if (at_ == text_.size()) {
            fail({text_.size() - 1, 1}, "the expression ends too early.");
        }
        if (const std::string_view name = nameAt(at_); !name.empty()) {
            fail({at_, name.size()},
                 inQuotes(name) +
                     " is unknown. Write numbers, the variable s, and exp(-3*s) for a dead time.");
        }
        std::size_t length = 1;
        while (at_ + length < text_.size() && (byteAt(at_ + length) & 0xC0U) == 0x80U) {
            ++length;
        }
        const std::string letter = inQuotes(text_.substr(at_, length));
        fail({at_, length}, text_[at_] == ',' ? "write decimals with a point."
                            : std::isdigit(byteAt(at_)) != 0
                                ? "an operator such as * is missing before " + letter + "."
                                : letter + " is not expected here.");
    }

    [[noreturn]] void fail(TextPlace place, const std::string& cause) const {
        throw EquationError(text_, place, cause, Key::PlantTransfer);
    }

    /// Such as G or G(s).
    static bool isLabel(std::string_view label) {
        label = trimmed(label);
        label.remove_suffix(label.ends_with("(s)") ? 3 : 0);
        return !label.empty() && std::ranges::all_of(label, [](unsigned char byte) {
            return std::isalnum(byte) != 0 || byte == '_';
        });
    }

    unsigned char byteAt(std::size_t offset) const { return static_cast<unsigned char>(text_[offset]); }

    std::string_view nameAt(std::size_t start) const {
        const std::size_t end =
            text_.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_", start);
        return text_.substr(start, end - start);
    }

    TextPlace since(std::size_t start) const {
        return {start, trimmed(text_.substr(start, at_ - start)).size()};
    }

    std::size_t skipSpaces() { return at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size()); }

    bool take(std::initializer_list<std::string_view> tokens) {
        const std::string_view rest = text_.substr(skipSpaces());
        const auto* found =
            std::ranges::find_if(tokens, [&](std::string_view token) { return rest.starts_with(token); });
        at_ += found != tokens.end() ? found->size() : 0;
        return found != tokens.end();
    }

    bool peek(std::initializer_list<std::string_view> tokens) {
        const std::size_t start = skipSpaces();
        const bool found = take(tokens);
        at_ = start;
        return found;
    }

    std::string_view text_;
    std::size_t at_ = 0;
    int depth_ = 0;
    TextPlace lastExponential_;
};

} // namespace

TransferFunction parseTransferFunction(std::string_view text) {
    return TransferParser(text).parse();
}

Plant typedTransferPlant(const Settings& settings, const Measured* measured, const Progress& /*progress*/) {
    const TransferFunction transfer = parseTransferFunction(settings.text(Key::PlantTransfer));
    Plant plant{.inputRange = measured != nullptr ? rangeOf(measured->data->input.values) : Interval{-1, 1}};
    TransferPlantOptions options{.inputRange = inputLimitsOf(plant, settings),
                                 .period = settings.chosen<double>(Key::PlantPeriod),
                                 .needsExperiment = measured == nullptr};
    if (!options.period && measured != nullptr) {
        options.period = measured->data->sampleTime > 0 ? measured->data->sampleTime : 1;
    }
    try {
        plant = transferPlant(transfer, options);
    } catch (const InputError& fault) {
        refuseBecause(Key::PlantTransfer, fault.what());
    }
    plant.name = kTransferPlant;
    return plant;
}

} // namespace dl
