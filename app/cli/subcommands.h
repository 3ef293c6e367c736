// docs/command-line.md gives the output of each. All throw InputError.
#pragma once

#include "app/cli/command_line.h"
#include "core/stability/condition.h"

namespace dl {

ExitStatus simulateCommand(const Invocation& invocation, const Streams& streams);
ExitStatus checkCommand(const Invocation& invocation, const Streams& streams);
ExitStatus reportCommand(const Invocation& invocation, const Streams& streams);
/// `report` with --out.
ExitStatus pdfReportCommand(const Invocation& invocation, const Streams& streams);
ExitStatus controlCommand(const Invocation& invocation, const Streams& streams);
ExitStatus generateCommand(const Invocation& invocation, const Streams& streams);
ExitStatus inspectCommand(const Invocation& invocation, const Streams& streams);
ExitStatus sweepCommand(const Invocation& invocation, const Streams& streams);
ExitStatus compareCommand(const Invocation& invocation, const Streams& streams);
ExitStatus recordCommand(const Invocation& invocation, const Streams& streams);
ExitStatus driveCommand(const Invocation& invocation, const Streams& streams);
ExitStatus exportCommand(const Invocation& invocation, const Streams& streams);
ExitStatus settingsCommand(const Invocation& invocation, const Streams& streams);

/// Opens the invocation's source and passes on what the user should know about it.
Session openAndTell(const Invocation& invocation, const Streams& streams);

/// Its title, numbers and advice as one text.
std::string messageOf(const Condition& condition);

} // namespace dl
