// Lines and numbers as they go over the wire.
#pragma once

#include "core/settings/catalog.h"

namespace dl {

// The lines by which a device of the protocol `line` confirms its input.
inline constexpr std::string_view kOfferToConfirm = "directloop confirms";
inline constexpr std::string_view kInputQuestion = "?";
inline constexpr std::string_view kInputReport = "directloop input ";

// Those of the exported sketch, core/export/c/sketch.ino.in, which runs its own controller.
inline constexpr std::string_view kEndOfBoardGreeting = "prints: readings; target; input";
inline constexpr std::string_view kBoardRuns = "directloop board runs";
inline constexpr std::string_view kBoardStopped = "directloop board stopped";
inline constexpr std::string_view kBoardStopCause = "Stopped";
inline constexpr std::string_view kBoardStart = "run";

/// Makes lines of bytes that come in any pieces. CR, LF and CRLF each end one.
class LineSplitter {
public:
    static constexpr std::size_t kLongestLine = 1024;

    /// The lines that these bytes complete. One that is too long is cut, and marked so that it is no reading.
    Texts take(std::string_view bytes);

private:
    std::string open_;
    bool afterReturn_ = false;
};

/// Up to kMaxStates numbers between commas, or nothing for any other line. The words that devices print for a
/// failed sensor (nan, inf, ovf) and numbers beyond a double give NaN.
std::optional<State> readingsIn(std::string_view line);

/// Without an exponent, which small parsers do not take, and exact unless that needs more than 24 places.
std::string wireNumber(double value);

double roundedToPlaces(double value, int places);

/// Whether the text is that value, as far as its own decimal places and a board's float can show it.
bool showsNumber(std::string_view text, double value);

/// A device's line for a message: ASCII, with a question mark for any other byte, and shortened.
std::string shownLine(std::string_view line, std::size_t longest = 100);

} // namespace dl
