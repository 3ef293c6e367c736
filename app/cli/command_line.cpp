#include "app/cli/command_line.h"

#include "app/cli/subcommands.h"
#include "app/examples.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/exploration/searches/sweep.h"

#include <QCommandLineParser>

#include <ostream>

namespace dl {
namespace {

struct Subcommand {
    std::string name;
    std::string usage;
    QStringList options; ///< besides --example and --set
    std::string purpose;
    ExitStatus (*run)(const Invocation&, const Streams&);
};

const std::vector<Subcommand>& subcommands() {
    static const std::vector<Subcommand> all{
        {"simulate",
         "SOURCE [--trace F.csv] [--training-trace F.csv] [--save F.dls]",
         {"trace", "training-trace", "save"},
         "runs the closed loop to run.steps",
         simulateCommand},
        {"check", "SOURCE", {}, "checks the stability conditions", checkCommand},
        {"control",
         "SOURCE [--own-targets] [--applied]",
         {"own-targets", "applied"},
         "controls an outside plant, one line of standard input a step",
         controlCommand},
        {"generate", "SOURCE --out F.csv", {"out"}, "writes the training data", generateCommand},
        {"inspect", "FILE", {}, "shows how a data file is read", inspectCommand},
        {"report",
         "SOURCE [--out F.pdf]",
         {"out"},
         "judges the training data; with --out, writes a report of the whole design as PDF instead",
         [](const Invocation& invocation, const Streams& streams) {
             return (invocation.out.empty() ? reportCommand : pdfReportCommand)(invocation, streams);
         }},
        {"sweep",
         "SOURCE --vary key=a,b,c ... [--seeds N]",
         {"vary", "seeds"},
         "runs a grid of settings on all cores",
         sweepCommand},
        {"compare",
         "SOURCE [--seeds N]",
         {"seeds"},
         "runs the settings and the five baselines",
         compareCommand},
        {"record",
         "[SOURCE] --port P --out F.csv [--protocol line|tclab|fmu|modbus] [--baud N]",
         {"port", "out", "protocol", "baud"},
         "runs an experiment on a serial rig, an FMU or a PLC; the port demo is a built-in heater",
         recordCommand},
        {"drive",
         "SOURCE --port P [--trace F.csv] [--save F.dls] [--protocol line|tclab|fmu|modbus] [--baud N] "
         "[--even-if-violated]",
         {"port", "trace", "save", "protocol", "baud", "even-if-violated"},
         "controls a serial rig, an FMU or a PLC until run.steps",
         driveCommand},
        {"export",
         "SOURCE --out FOLDER --name NAME [--board B] [--ram BYTES] [--flash BYTES] [--sketch | --fmu]",
         {"out", "name", "board", "ram", "flash", "sketch", "fmu"},
         "writes the controller as NAME.c and NAME.h, cut to fit a board, or as a whole Arduino sketch, or "
         "as NAME.fmu",
         exportCommand},
        {"settings", "", {}, "lists every scenario key", settingsCommand}};
    return all;
}

void printHelp(std::ostream& out) {
    out << "DirectLoop: on-line direct data-driven control.\n\n  directloop [SOURCE]\n      opens the "
           "window\n";
    for (const Subcommand& each : subcommands()) {
        out << "  directloop " << each.name << ' ' << each.usage << "\n      " << each.purpose << '\n';
    }
    Texts names;
    std::ranges::transform(examples(), std::back_inserter(names), &Example::name);
    out << "\nSOURCE is a scenario (.json), a session (.dls), a data file or --example NAME.\n"
           "Any number of --set key=value override it; with --set alone the rest takes its defaults.\n"
           "Examples: "
        << join(names, ", ")
        << ".\n\nExit status: 0 done, 1 diverged, not guaranteed or stopped early, 2 bad input.\n";
}

// Arguments are any bytes, as file names are. Latin-1 carries each byte through Qt's parser unchanged.
QString asParserWord(const std::string& bytes) {
    return QString::fromLatin1(bytes.data(), std::ssize(bytes));
}

std::string bytesOfWord(const QString& word) {
    return word.toLatin1().toStdString();
}

/// Takes the subcommand, if any, off the front.
const Subcommand* takeSubcommand(QStringList& words) {
    if (words.isEmpty()) {
        return nullptr;
    }
    const std::string word = bytesOfWord(words.front());
    const auto found = std::ranges::find(subcommands(), word, &Subcommand::name);
    if (found != subcommands().end()) {
        words.removeFirst();
        return &*found;
    }
    if (std::error_code ignored;
        word.find_first_of("./") == std::string::npos && !std::filesystem::exists(word, ignored)) {
        Texts names;
        std::ranges::transform(subcommands(), std::back_inserter(names), &Subcommand::name);
        throw InputError(inQuotes(word) + " is neither a subcommand nor a file. Did you mean " +
                         nearestWord(word, names) + "?");
    }
    return nullptr;
}

Texts textsOf(const QStringList& words) {
    Texts texts;
    std::ranges::transform(words, std::back_inserter(texts), bytesOfWord);
    return texts;
}

std::size_t seedCount(const std::string& text) {
    const double seeds = parseNumber(text).value_or(0);
    if (seeds < 1 || seeds > kMaxSweepRuns || seeds != std::floor(seeds)) {
        throw InputError("--seeds is " + inQuotes(text) + ", but must be a whole number from 1 to " +
                         std::to_string(kMaxSweepRuns) + ".");
    }
    return static_cast<std::size_t>(seeds);
}

} // namespace

Invocation parseCommandLine(std::span<const std::string> arguments) {
    const QStringList particular{"trace", "training-trace", "save", "out",   "vary", "seeds", "name",
                                 "port",  "protocol",       "baud", "board", "ram",  "flash"};
    const QStringList switches{"even-if-violated", "own-targets", "applied", "sketch", "fmu"};
    QCommandLineParser parser;
    parser.addOptions({QCommandLineOption(QStringList{"h", "help"}), QCommandLineOption("version")});
    for (const QString& name : switches) {
        parser.addOption(QCommandLineOption(name));
    }
    for (const QString& name : particular + QStringList{"example", "set"}) {
        parser.addOption(QCommandLineOption(name, {}, "value"));
    }
    QStringList all{"directloop"};
    std::ranges::transform(arguments, std::back_inserter(all), asParserWord);
    if (!parser.parse(all)) {
        throw InputError(bytesOfWord(parser.errorText()) + " See directloop --help.");
    }
    if (parser.isSet("help") || parser.isSet("version")) {
        return {.subcommand = parser.isSet("help") ? "help" : "version"};
    }

    QStringList words = parser.positionalArguments();
    const Subcommand* subcommand = takeSubcommand(words);
    for (const QString& name : particular + switches) {
        if (parser.isSet(name) && (subcommand == nullptr || !subcommand->options.contains(name))) {
            throw InputError("--" + name.toStdString() + " does not apply to " +
                             (subcommand != nullptr ? subcommand->name : "the window") +
                             ". See directloop --help.");
        }
    }
    if (const QStringList sources = words + parser.values("example"); sources.size() > 1) {
        throw InputError("Give one source, not " + bytesOfWord(sources.join(" and ")) + ".");
    }
    const auto valueOf = [&](const char* name) { return bytesOfWord(parser.value(name)); };
    const auto valueIfSet = [&](const char* name) {
        return parser.isSet(name) ? std::optional(valueOf(name)) : std::nullopt;
    };
    return {.subcommand = subcommand != nullptr ? subcommand->name : "",
            .source = {bytesOfWord(words.value(0)), valueOf("example"), textsOf(parser.values("set"))},
            .trace = valueOf("trace"),
            .trainingTrace = valueOf("training-trace"),
            .save = valueOf("save"),
            .out = valueOf("out"),
            .vary = textsOf(parser.values("vary")),
            .seeds = parser.isSet("seeds") ? seedCount(valueOf("seeds")) : 1,
            .name = valueIfSet("name"),
            .rig = {valueOf("port"),
                    parser.isSet("protocol") ? &protocolNamed(valueOf("protocol")) : &kLineProtocol,
                    parser.isSet("baud") ? baudOf(valueOf("baud")) : kUsualBaud},
            .evenIfViolated = parser.isSet("even-if-violated"),
            .ownTargets = parser.isSet("own-targets"),
            .applied = parser.isSet("applied"),
            .board = valueIfSet("board"),
            .ram = valueIfSet("ram"),
            .flash = valueIfSet("flash"),
            .sketch = parser.isSet("sketch"),
            .fmu = parser.isSet("fmu")};
}

ExitStatus runSubcommand(const Invocation& invocation, const Streams& streams) {
    const auto found = std::ranges::find(subcommands(), invocation.subcommand, &Subcommand::name);
    ExitStatus status = ExitStatus::Done;
    if (found != subcommands().end()) {
        if (!found->usage.empty() && !found->usage.starts_with('[') && invocation.source.isEmpty()) {
            throw InputError("Nothing to work on. Usage: directloop " + found->name + " " + found->usage);
        }
        status = found->run(invocation, streams);
    } else if (invocation.subcommand == "version") {
        streams.out << "directloop " DL_VERSION "\n";
    } else {
        printHelp(streams.out);
    }
    if (!streams.out.flush()) {
        throw InputError("Cannot write to standard output.");
    }
    return status;
}

} // namespace dl
