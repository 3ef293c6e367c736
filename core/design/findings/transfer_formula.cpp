#include "core/design/findings/transfer_formula.h"

#include "core/base/text.h"

namespace dl {
namespace {

constexpr int kCopiedDigits = 6;

struct Notation {
    int digits;
    std::string times;
    std::string minus;
    std::string over;
    std::string (*power)(std::size_t degree);
};

std::string coefficientText(double value, int digits) {
    return exactText(roundedValue(value, digits));
}

/// In parentheses where it is a sum, or where a product must not come apart.
std::string polynomialText(std::span<const double> falling, const Notation& notation, bool divides) {
    std::string text;
    std::size_t terms = 0;
    for (std::size_t index = 0; index < falling.size(); ++index) {
        const double value = falling[index];
        const std::size_t degree = falling.size() - 1 - index;
        if (value == 0) {
            continue;
        }
        const std::string size = coefficientText(std::abs(value), notation.digits);
        text += terms++ > 0 ? " " + (value < 0 ? notation.minus : "+") + " "
                : value < 0 ? notation.minus
                            : "";
        text +=
            degree == 0 ? size : (size == "1" ? "" : size + notation.times) + "s" + notation.power(degree);
    }
    return terms == 0 ? "0" : terms > 1 || (divides && text != "s") ? "(" + text + ")" : text;
}

std::string quotientText(const TransferFunction& transfer, const Notation& notation,
                         const std::string& delay) {
    return polynomialText(transfer.numerator, notation, false) + (transfer.deadTime > 0 ? delay : "") +
           notation.over + polynomialText(transfer.denominator, notation, true);
}

std::string coefficientList(std::span<const double> falling, std::string_view separator) {
    std::vector<std::string> parts;
    for (const double value : falling) {
        parts.push_back(coefficientText(value, kCopiedDigits));
    }
    return "[" + join(parts, separator) + "]";
}

} // namespace

std::string transferText(const TransferFunction& transfer, int digits) {
    const auto power = [](std::size_t degree) { return degree > 1 ? "^" + std::to_string(degree) : ""; };
    return quotientText(transfer, {digits, "*", "-", "/", power},
                        "*exp(-" + coefficientText(transfer.deadTime, digits) + "*s)");
}

std::string transferFormula(const TransferFunction& transfer) {
    const auto power = [](std::size_t degree) -> std::string {
        constexpr std::array kRaised{"", "", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸"};
        return degree < kRaised.size() ? kRaised[degree] : "^" + std::to_string(degree);
    };
    return quotientText(transfer, {3, " ", "−", " / ", power},
                        " exp(−" + coefficientText(transfer.deadTime, 3) + " s)");
}

std::string matlabStatement(const TransferFunction& transfer) {
    return "G = tf(" + coefficientList(transfer.numerator, " ") + ", " +
           coefficientList(transfer.denominator, " ") +
           (transfer.deadTime > 0 ? ", 'InputDelay', " + coefficientText(transfer.deadTime, kCopiedDigits)
                                  : "") +
           ");\n";
}

std::string octaveStatements(const TransferFunction& transfer) {
    TransferFunction rational = transfer;
    rational.deadTime = 0;
    return "pkg load control\n" + matlabStatement(rational) +
           (transfer.deadTime > 0
                ? "[num, den] = padecoef(" + coefficientText(transfer.deadTime, kCopiedDigits) +
                      ", 5);\nG = G * tf(num, den);  % the dead time, as a Pade approximation\n"
                : "");
}

std::string pythonStatements(const TransferFunction& transfer) {
    return "import control\nG = control.tf(" + coefficientList(transfer.numerator, ", ") + ", " +
           coefficientList(transfer.denominator, ", ") + ")\n" +
           (transfer.deadTime > 0
                ? "G = G * control.tf(*control.pade(" + coefficientText(transfer.deadTime, kCopiedDigits) +
                      ", 5))  # the dead time, as a Pade approximation\n"
                : "");
}

} // namespace dl
