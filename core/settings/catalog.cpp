#include "core/settings/catalog.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/data/training_data.h"

namespace dl {
namespace {

constexpr Interval kAnyValue{-1e12, 1e12};
constexpr Interval kNotNegative{0, 1e12};
constexpr Interval kPositive{1e-12, 1e12};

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
    CatalogRow& choice(const char* choices, const char* fallback) {
        row_.choices = split(choices, " ");
        return of(Kind::Choice, {}, std::string(fallback));
    }
    CatalogRow& paper(Value fallback) { return with(&Setting::paperFallback, std::move(fallback)); }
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

std::vector<Setting> plantSettings() {
    using Row = CatalogRow;
    return {
        Row(Key::Preset, "preset", "Preset", Stage::Run)
            .choice("recommended paper", "recommended")
            .help("Supplies the defaults. paper is the published scheme; recommended adds what makes it "
                  "track well."),
        Row(Key::Title, "title", "Title", Stage::Nothing).text().live().help("A heading for the notes."),
        Row(Key::Notes, "notes", "Notes", Stage::Nothing)
            .text()
            .live()
            .help("Text shown above the plots, such as what to try in a lesson."),
        Row(Key::Seed, "seed", "Seed", Stage::Experiment)
            .count({0, 1e15}, 1.0)
            .help("The seed of all randomness. Another seed gives other generated data and other noise."),
        Row(Key::PlantName, "plant.name", "Plant", Stage::Plant)
            .text(Automatic())
            .help("A built-in plant, fitted or equations. Automatic: fitted with a data file, else sine."),
        Row(Key::PlantEquations, "plant.equations", "Equations", Stage::Plant)
            .text()
            .help("The plant named equations, one statement a line or separated by semicolons."),
        Row(Key::PlantPeriod, "plant.period", "Period", Stage::Plant)
            .number({1e-9, 1e9}, 0.1)
            .unit("s")
            .help("How long continuous equations hold each input."),
        Row(Key::PlantInitial, "plant.initial", "Start state", Stage::Plant)
            .numbers(kAnyValue)
            .symbol("x₀")
            .help("The state at step 0, one value for each state."),
        Row(Key::PlantConstants, "plant.constants", "Constants", Stage::Plant)
            .texts()
            .live()
            .help("Physical constants as name=value. The key plant.constants.NAME sets one of them."),
        Row(Key::PlantNoise, "plant.noise", "Disturbance", Stage::Plant)
            .numbers(kNotNegative)
            .live()
            .help("After each step a state moves at random by up to this much. One value, or one for each "
                  "state."),
        Row(Key::PlantMeasurementNoise, "plant.measurement_noise", "Sensor noise", Stage::Plant)
            .numbers(kNotNegative)
            .live()
            .help("The largest random error of a measured state. One value, or one for each state. "
                  "Automatic: none."),
        Row(Key::PlantGain, "plant.gain", "Actuator gain", Stage::Run)
            .number({-100, 100}, 1.0)
            .live()
            .help("Multiplies the input in the run but not in the training data. Anything but 1 voids the "
                  "guarantee."),
        Row(Key::PlantLoad, "plant.load", "Load", Stage::Run)
            .number(kAnyValue, 0.0)
            .live()
            .help("Adds to the input in the run but not in the training data. Anything but 0 voids the "
                  "guarantee."),
        Row(Key::InputMin, "input.min", "Least input", Stage::Plant)
            .number(kAnyValue)
            .help("The actuator's lower limit. Automatic: the plant's, else the data's."),
        Row(Key::InputMax, "input.max", "Greatest input", Stage::Plant)
            .number(kAnyValue)
            .help("The actuator's upper limit. Automatic: the plant's, else the data's."),
    };
}

std::vector<Setting> dataSettings() {
    using Row = CatalogRow;
    return {
        Row(Key::DataSamples, "data.samples", "Samples", Stage::Experiment)
            .count({kMinSamples, kMaxSamples}, 2000.0)
            .symbol("N")
            .help("The size of generated data. More samples narrow the envelope and slow each step."),
        Row(Key::DataExperiment, "data.experiment", "Experiment", Stage::Experiment)
            .choice("auto levels prbs multisine chirp feedback", "auto")
            .help("The input that generates data. feedback is a rough controller plus dither, for unstable "
                  "plants."),
        Row(Key::DataHold, "data.hold", "Longest hold", Stage::Experiment)
            .count({1, 10'000})
            .unit("steps")
            .help("The time scale of the generating input. Raising it reaches further on a slow plant."),
        Row(Key::DataFile, "data.file", "File", Stage::Table)
            .paths()
            .help("A text table, MATLAB file or .xlsx workbook. Several files are joined as separate "
                  "experiments."),
        Row(Key::DataSeparator, "data.separator", "Separator", Stage::Table)
            .choice("auto comma semicolon tab spaces", "auto")
            .help("What separates the columns of a text table."),
        Row(Key::DataDecimal, "data.decimal", "Decimal mark", Stage::Table)
            .choice("auto point comma", "auto")
            .help("The decimal mark of a text table."),
        Row(Key::DataHeader, "data.header", "Header row", Stage::Table)
            .choice("auto present absent", "auto")
            .help("Whether a row of column names precedes the numbers."),
        Row(Key::DataEncoding, "data.encoding", "Encoding", Stage::Table)
            .choice("auto utf-8 utf-16 windows-1252 windows-1250 windows-1251 mac-roman shift-jis", "auto")
            .help("The character encoding of a text table."),
        Row(Key::DataDateOrder, "data.date_order", "Dates", Stage::Table)
            .choice("auto day-first month-first", "auto")
            .help("How to read a date such as 01/02/2024."),
        Row(Key::DataSkipLines, "data.skip_lines", "Skip lines", Stage::Table)
            .count({0, 1e9}, 0.0)
            .help("Lines to ignore at the top of a text table."),
        Row(Key::DataSheet, "data.sheet", "Sheet", Stage::Table)
            .text()
            .help("A workbook's sheet, by name or number from 1. Empty: the first that holds numbers."),
        Row(Key::DataInput, "data.input", "Input", Stage::Import)
            .text()
            .help("The input's column, by name or number from 1. Empty: guessed."),
        Row(Key::DataStates, "data.states", "States", Stage::Import)
            .texts()
            .help("The states' columns, by name or number from 1. Empty: guessed."),
        Row(Key::DataTime, "data.time", "Time", Stage::Import)
            .text()
            .help("The time column, by name or number from 1, or none. Empty: guessed."),
        Row(Key::DataFirstRow, "data.first_row", "First row", Stage::Import)
            .count({1, 1e9}, 1.0)
            .help("The first data row to use."),
        Row(Key::DataLastRow, "data.last_row", "Last row", Stage::Import)
            .count({0, 1e9}, 0.0)
            .unit("0 = end")
            .help("The last data row to use. 0: to the end."),
        Row(Key::DataResample, "data.resample", "Resample", Stage::Import)
            .number({0, 1e9}, 0.0)
            .unit("s, 0 = no")
            .help("Makes uneven time even, with this much between rows. 0: leaves the rows as they are."),
        Row(Key::DataEvery, "data.every", "Use every", Stage::Import)
            .count({1, 1e6}, 1.0)
            .unit("rows")
            .help("Thins the rows and averages the input over each stretch. Raise it when one step barely "
                  "shows the input."),
        Row(Key::DataLags, "data.lags", "Past outputs", Stage::Import)
            .count({0, kMaxStates - 1}, 0.0)
            .help("Adds this many past values of each state as states. Raise it when not all states are "
                  "measured."),
        Row(Key::DataVelocity, "data.velocity", "Add velocity", Stage::Import)
            .flag(false)
            .help("Adds each state's change from the row before as a state."),
        Row(Key::DataMaxSamples, "data.max_samples", "Most samples", Stage::Import)
            .count({kMinSamples, kMaxSamples}, 10'000.0)
            .help("From a longer file, stretches that cover the data are chosen up to this size."),
    };
}

std::vector<Setting> controllerSettings() {
    using Row = CatalogRow;
    return {
        Row(Key::Sigma, "stability.sigma", "Strip allowance", Stage::Run)
            .number({1e-12, 1e6})
            .symbol("σ")
            .live()
            .help("How far the input may stray from the unknown best inverse. Raising it widens the strip, "
                  "but also the state bound x̄."),
        Row(Key::GammaDelta, "stability.gamma_delta", "Strip slope", Stage::Run)
            .number({1e-12, 1e6})
            .symbol("γ_Δ")
            .live()
            .help("Further allowance in proportion to ‖x‖. Raising it widens the strip away from the centre, "
                  "and x̄ grows without bound near its limit."),
        Row(Key::Lambda1, "stability.lambda1", "Reference gain", Stage::Run)
            .number({1e-3, 1e3}, 1.05)
            .symbol("λ₁")
            .live()
            .help("A guess at the best inverse's gain from reference to state. Raising it is more cautious "
                  "and raises x̄."),
        Row(Key::Lambda2, "stability.lambda2", "Disturbance gain", Stage::Run)
            .number({1e-3, 1e3}, 1.05)
            .symbol("λ₂")
            .live()
            .help("A guess at the best inverse's gain from disturbance to state. Raising it raises x̄ and "
                  "lowers the limit on γ_Δ."),
        Row(Key::Beta, "stability.beta", "Offset", Stage::Run)
            .number({0, 1e6}, 0.0)
            .symbol("β")
            .live()
            .help("A guess at the best inverse's constant offset. Raising it raises x̄."),
        Row(Key::ReferenceBound, "stability.reference_bound", "Reference bound", Stage::Run)
            .number({1e-9, 1e6})
            .symbol("r̄")
            .live()
            .help("The radius of the ball of references. Raising it raises x̄ and D₀. When given, shaped "
                  "references are held inside it."),
        Row(Key::ControllerKind, "controller", "Controller", Stage::Run)
            .choice("kernel midpoint local-linear pid", "kernel")
            .help("kernel is the method. The others are baselines made from the same data."),
        Row(Key::LearningMode, "learning.mode", "Mode", Stage::Design)
            .choice("frozen fixed adaptive", "adaptive")
            .live()
            .help("frozen stops learning after training. fixed learns with the trained estimates. adaptive "
                  "follows the on-line estimates."),
        Row(Key::Coherence, "dictionary.coherence", "Coherence", Stage::Design)
            .number({0.05, 0.999}, 0.9)
            .symbol("μ̄")
            .live()
            .help("A point becomes a centre when no kernel exceeds this there. Raising it gives more centres "
                  "and a finer fit."),
        Row(Key::LearningWindow, "learning.window", "Window", Stage::Design)
            .count({1, kMaxWindow}, 10.0)
            .symbol("q")
            .live()
            .help("How many of the latest samples each update projects on. Raising it learns more smoothly "
                  "and more slowly."),
        Row(Key::KernelWidth, "kernel.width", "Kernel width", Stage::Design)
            .number({1e-6, 1e6})
            .paper(1.0)
            .symbol("w")
            .help("Raising it gives fewer, smoother kernels that reach further beyond the data. Automatic: "
                  "chosen on held-out data."),
        Row(Key::Scaling, "scaling", "Scaling", Stage::Design)
            .choice("auto none", "auto")
            .help("auto maps the training range of each signal to −1…1. Tuning values are in those units."),
        Row(Key::Norm, "norm", "Norm", Stage::Design)
            .choice("inf 2", "inf")
            .help("The norm of all distances and bounds. Kernels always use the 2-norm."),
        Row(Key::Coordinates, "coordinates", "Coordinates", Stage::Design)
            .choice("auto plain increment", "auto")
            .paper(std::string("plain"))
            .help("increment describes a step by its change of state, which suits slow plants. auto takes "
                  "whichever gives the smaller δ̂."),
        Row(Key::WarmStart, "learning.warm_start", "Warm start", Stage::Design)
            .flag(true)
            .paper(false)
            .help("Fits the first weights by ridge regression instead of one pass of projections."),
        Row(Key::SlabShare, "learning.slab_share", "Slab share", Stage::Design)
            .number({0, 10}, 0.1)
            .paper(1.0)
            .live()
            .help("The share of the noise bound within which a sample counts as fitted. Raising it ignores "
                  "more noise and leaves more error."),
        Row(Key::GainEstimator, "estimation.gain", "Gain estimator", Stage::Design)
            .choice("local paper", "local")
            .paper(std::string("paper"))
            .help("How γ_g is estimated: local compares samples at close states; paper counts all state "
                  "variation as noise."),
        Row(Key::Horizon, "estimation.horizon", "Memory horizon", Stage::Design)
            .count({1, kMaxHorizon})
            .symbol("N̄")
            .help("How many past samples the estimators compare with. Raising it remembers longer and slows "
                  "each step. Automatic: N."),
        Row(Key::Radius, "estimation.radius", "Noise radius", Stage::Design)
            .number({1e-6, 1}, 0.01)
            .symbol("ρ")
            .help("Samples closer than this share of the data's diameter count as the same point. Raising it "
                  "raises δ̂ and lowers γ̂*."),
        Row(Key::MarginDelta, "margin.delta", "Margin on δ̂", Stage::Design)
            .number({0, 1e6})
            .help("Added to δ̂. Raising it widens the envelope. Automatic: 20% of the estimate."),
        Row(Key::MarginGammaStar, "margin.gamma_star", "Margin on γ̂*", Stage::Design)
            .number({0, 1e6})
            .help("Added to γ̂*. Raising it widens the envelope between samples. Automatic: 10% of the "
                  "estimate."),
        Row(Key::MarginGammaG, "margin.gamma_g", "Margin on γ̂_g", Stage::Design)
            .number({0, 1e6})
            .help("Added to γ̂_g. Raising it lowers the limit on γ_Δ. Automatic: 10% of the estimate."),
        Row(Key::MarginEpsilon, "margin.epsilon", "Margin on ε̂", Stage::Design)
            .number({0, 1e6})
            .help("Added to ε̂. Raising it raises x̄. Automatic: 20% of the estimate."),
    };
}

std::vector<Setting> runSettings() {
    using Row = CatalogRow;
    return {
        Row(Key::ReferenceKind, "reference.kind", "Signal", Stage::Run)
            .choice("steps sine ramp manual", "steps")
            .live()
            .help("steps visits the levels in turn. sine and ramp swing between the lowest and the highest. "
                  "manual holds a value."),
        Row(Key::ReferenceState, "reference.state", "Tracked state", Stage::Shaper)
            .count({1, kMaxStates})
            .help("The state that follows the target, from 1."),
        Row(Key::ReferenceLevels, "reference.levels", "Levels", Stage::Run)
            .numbers(kAnyValue)
            .live()
            .help("The targets, in physical units, repeated. Automatic: levels well inside the data."),
        Row(Key::ReferenceHold, "reference.hold", "Hold", Stage::Run)
            .count({1, 1e9}, 100.0)
            .unit("steps")
            .live()
            .help("How long each level lasts."),
        Row(Key::ReferencePeriod, "reference.period", "Period", Stage::Run)
            .count({2, 1e9}, 400.0)
            .unit("steps")
            .live()
            .help("The length of one swing of a sine or ramp."),
        Row(Key::ReferenceValue, "reference.value", "Target", Stage::Run)
            .number(kAnyValue)
            .live()
            .help("The manual target, in physical units. Automatic: the first level."),
        Row(Key::ReferenceShaping, "reference.shaping", "Shaping", Stage::Shaper)
            .flag(Automatic())
            .help("Turns the target into a whole next state that one input can reach. Automatic: on, except "
                  "for the sine plant."),
        Row(Key::ReferenceIntegral, "reference.integral", "Integral gain", Stage::Run)
            .number({0, 1})
            .paper(0.0)
            .live()
            .help("Shifts the target by this share of the error each step. Raising it removes offsets "
                  "sooner, with more overshoot. Automatic: 0.05 with a data file and shaping, else 0."),
        Row(Key::ShaperInputCost, "shaper.input_cost", "Input cost", Stage::Shaper)
            .number(kPositive)
            .help("The shaper's price on input. Raising it approaches the target more gently. Automatic: "
                  "0.01, or 1e-6 for one state."),
        Row(Key::ShaperNeighbours, "shaper.neighbours", "Neighbours", Stage::Shaper)
            .count({10, 1000}, 60.0)
            .help("How many nearby samples each of the shaper's local models is fitted to. Raising it "
                  "averages more noise and blurs more curvature."),
        Row(Key::RunSteps, "run.steps", "Run length", Stage::Nothing)
            .count({1, kMaxHistory}, 1200.0)
            .unit("steps")
            .live()
            .help("The step at which the run ends."),
        Row(Key::RunEndless, "run.endless", "Run without end", Stage::Nothing)
            .flag(false)
            .live()
            .help("The window ignores the run length and keeps going. Subcommands still stop at the run "
                  "length."),
        Row(Key::RunEvents, "run.events", "Scheduled events", Stage::Run)
            .texts()
            .help("Changes at given steps, each as STEP: KEY=VALUE, such as 300: plant.gain=0.75."),
    };
}

} // namespace

std::span<const Setting> catalog() {
    static const std::vector<Setting> all = [] {
        std::vector<Setting> rows;
        for (const auto& part : {plantSettings(), dataSettings(), controllerSettings(), runSettings()}) {
            rows.insert(rows.end(), part.begin(), part.end());
        }
        return rows;
    }();
    return all;
}

const Setting& setting(Key key) {
    return catalog()[static_cast<std::size_t>(key)];
}

const Setting* findSetting(std::string_view name) {
    const auto all = catalog();
    const auto found = std::ranges::find(all, name, &Setting::name);
    return found == all.end() ? nullptr : &*found;
}

const Setting& settingNamed(std::string_view name) {
    if (const Setting* found = findSetting(name)) {
        return *found;
    }
    Texts names;
    for (const Setting& each : catalog()) {
        names.push_back(each.name);
    }
    // A bare last word, such as sigma, is nearer in meaning than in spelling.
    const std::string ending = "." + std::string(name);
    const auto longer =
        std::ranges::find_if(names, [&](const std::string& each) { return each.ends_with(ending); });
    throw InputError("Unknown setting " + inQuotes(name) + ". Did you mean " +
                     (longer != names.end() ? *longer : nearestWord(name, names)) + "?");
}

} // namespace dl
