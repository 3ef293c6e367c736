// Records with second signals, as the text of a data file.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace dl::test {

/// Random levels from 0 to 100, each held for up to so many rows.
std::vector<double> heldLevels(std::size_t rows, std::size_t longestHold, std::uint64_t seed);

/// gain · e^(−delay·s) / (1 + lag·s) of the values, from rest at the first. Time is in rows.
std::vector<double> laggedResponse(const std::vector<double>& values, double gain, double lag,
                                   std::size_t delay);

struct NamedColumn {
    std::string name;
    std::vector<double> values;
};

/// With a first column of seconds.
std::string csvOfColumns(const std::vector<NamedColumn>& columns);

/// The sum of two signals, plus 20 and a uniform noise of ±0.1.
std::vector<double> readingsOfSum(std::vector<double> first, const std::vector<double>& second,
                                  std::uint64_t seed);

/// Heaters Q1 and Q2 and the temperature T1. Q1 has a gain of 0.6, a lag of 40 and a dead time of 3, and Q2
/// has 0.4, 25 and 12.
std::vector<NamedColumn> twoHeaterRecord();

} // namespace dl::test
