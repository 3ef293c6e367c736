// A transfer function as text for people and for other programs.
#pragma once

#include "core/model/small_signal.h"

#include <string>

namespace dl {

/// As `plant.transfer` reads it, such as 2*exp(-3*s)/(5*s^2 + 6*s + 1).
std::string transferText(const TransferFunction& transfer, int digits = 6);

/// For reading, to three digits: 2 e^(−3s) / (5s² + 6s + 1).
std::string transferFormula(const TransferFunction& transfer);

/// Statements that define G. Octave and python-control have no dead time, and get a Padé approximation of it.
std::string matlabStatement(const TransferFunction& transfer);
std::string octaveStatements(const TransferFunction& transfer);
std::string pythonStatements(const TransferFunction& transfer);

} // namespace dl
