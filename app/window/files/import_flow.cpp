#include "app/window/files/import_flow.h"

#include "app/document/transitions.h"
#include "app/window/files/file_dialogs.h"
#include "app/window/pages/settings_page.h"
#include "core/exploration/searches/disturbance_search.h"
#include "core/import/roles/disturbance_candidates.h"
#include "core/plant/plant_settings.h"
#include "widgets/dialogs/import_dialog.h"
#include "widgets/look/symbol_text.h"

namespace dl {
namespace {

struct ReadForImport {
    std::vector<Table> tables;
    std::optional<Table> joined;
    std::optional<RoleChoice> guess; ///< Where the settings name no roles.
};

ReadForImport readForImport(const Settings& settings, Progress& progress) {
    const ColumnRoles given = importOptionsOf(settings).roles;
    ReadForImport read{readTables(settings, progress)};
    read.joined = sideBySide(read.tables, given);
    if (given.input.empty() && given.states.empty()) {
        read.guess = chooseRoles(read.joined ? *read.joined : read.tables.front(), given);
    }
    return read;
}

} // namespace

Texts askForDataFiles(QWidget* parent) {
    Texts files;
    for (const QString& path : askToOpen(
             parent, "Open data",
             "Data (*.csv *.tsv *.txt *.dat *.log *.json *.jsonl *.ndjson *.lvm *.mat *.npy *.npz *.xlsx "
             "*.CSV *.TXT *.MAT);;All files (*)")) {
        files.push_back(path.toStdString());
    }
    return files;
}

ImportFlow::ImportFlow(const Context& context, Settings settings, KnownRecord known)
    : context_(context), dialog_(new ImportDialog(&context.window)), draft_(std::move(known)) {
    setParent(dialog_);
    connect(&dialog_->form(), &SettingsForm::edited, this, &ImportFlow::takeEdit);
    connect(&dialog_->preview(), &TablePreview::rolePicked, this, &ImportFlow::takeRole);
    connect(dialog_, &ImportDialog::moreFilesWanted, this, &ImportFlow::addFiles);
    connect(dialog_, &ImportDialog::adviceTaken, this, &ImportFlow::takeAdvice);
    connect(dialog_, &ImportDialog::stepFromZeroAgreed, this,
            [this] { change(draft_.settings.with(Key::DataInputBefore, 0.0)); });
    connect(dialog_, &ImportDialog::rangeChosen, this, [this](Interval range) {
        change(draft_.settings.with(Key::InputMin, range.lower).with(Key::InputMax, range.upper));
    });
    connect(dialog_, &ImportDialog::proposalTaken, this, [this] {
        Texts states = draft_.settings.texts(Key::DataStates);
        std::erase_if(states,
                      [this](const std::string& state) { return std::ranges::count(proposed_, state) > 0; });
        change(draft_.settings.with(Key::DataStates, states).with(Key::DataDisturbances, proposed_));
    });
    connect(&proposalJob_, &Job::failed, this, [this] { dialog_->presentProposal({}); });
    connect(dialog_, &QDialog::accepted, this, [this] {
        Document& document = context_.document;
        const bool sameData = draft_.tables == document.study().tables &&
                              agreeOn(Stage::Import, draft_.settings, document.settings());
        document.edit(draft_.settings, "Import data", {.imported = sameData ? nullptr : &draft_});
    });
    connect(&job_, &Job::failed, dialog_, &ImportDialog::presentFault);
    dialog_->watchProgress([this] { return job_.fraction(); });
    if (draft_.tables) {
        joined_ = sideBySide(*draft_.tables, importOptionsOf(settings).roles);
    }
    presentTables();
    change(std::move(settings));
    dialog_->open();
}

void ImportFlow::change(Settings settings) {
    const bool sameTables = draft_.tables && agreeOn(Stage::Table, settings, draft_.settings);
    // A range belongs to its column.
    if (const std::string& input = draft_.settings.text(Key::DataInput);
        sameTables && !input.empty() && input != settings.text(Key::DataInput)) {
        settings.reset(Key::InputMin);
        settings.reset(Key::InputMax);
    }
    draft_.settings = std::move(settings);
    draft_.data.reset();
    proposalJob_.abandon();
    presentForm();
    dialog_->presentWorking();
    if (sameTables) {
        importRows();
        return;
    }
    draft_.tables.reset();
    joined_.reset();
    presentTables();
    job_.start(
        "Reading",
        [settings = draft_.settings](Progress& progress) { return readForImport(settings, progress); },
        [this](ReadForImport read) {
            draft_.tables = std::make_shared<const std::vector<Table>>(std::move(read.tables));
            joined_ = std::move(read.joined);
            // Guesses become choices, so that the session keeps them whatever a later release would guess.
            if (read.guess) {
                guess_ = std::move(*read.guess);
                draft_.settings.set(Key::DataInput, guess_.roles.input);
                draft_.settings.set(Key::DataStates, guess_.roles.states);
            }
            presentTables();
            change(draft_.settings);
        });
}

const Table& ImportFlow::table() const {
    return joined_ ? *joined_ : draft_.tables->front();
}

void ImportFlow::presentForm() {
    dialog_->setWindowTitle("Import " + dataFileNames(draft_.settings));
    ValuesInForce inForce{
        {Key::ReferenceState, "1"}, {Key::DataDisturbances, "none"}, {Key::DataOpposingInput, "none"}};
    if (draft_.data) {
        const Interval recorded = rangeOf(draft_.data->wholeRecord().input.values);
        const double period =
            draft_.data->sampleTime / static_cast<double>(draft_.settings.count(Key::DataEvery));
        inForce.insert({{Key::DataPeriod, period > 0 ? qNumber(period, 4) : "unknown"},
                        {Key::InputMin, qNumber(recorded.lower, 5) + "?"},
                        {Key::InputMax, qNumber(recorded.upper, 5) + "?"}});
    }
    dialog_->form().present(draft_.settings, inForce);
}

void ImportFlow::presentTables() {
    dialog_->preview().presentTable(draft_.tables ? table() : Table());
}

void ImportFlow::importRows() {
    dialog_->preview().presentRoles(roles());
    job_.start(
        "Importing",
        [tables = draft_.tables, settings = draft_.settings,
         options = importOptionsOf(draft_.settings)](Progress& progress) {
            TrainingData data = importData(*tables, options, progress);
            // A range that leaves no room is refused here, where it can be mended.
            inputLimitsOf({.inputRange = rangeOf(data.wholeRecord().input.values)}, settings);
            const std::optional<Table> joined = sideBySide(*tables, options.roles);
            return std::pair(std::move(data),
                             chooseRoles(joined ? *joined : tables->front(), options.roles).advice);
        },
        [this](std::pair<TrainingData, std::optional<RoleAdvice>> imported) {
            draft_.data = std::make_shared<const TrainingData>(std::move(imported.first));
            advice_ = rolesAreGuessed(draft_.settings) ? guess_.advice : std::move(imported.second);
            if (draft_.settings.countOr(Key::ReferenceState, 1) > draft_.data->states.size()) {
                draft_.settings.reset(Key::ReferenceState);
            }
            dialog_->form().editor(Key::ReferenceState).setMenu(stateMenu(*draft_.data));
            presentForm();
            dialog_->presentData(draft_.data,
                                 (rolesAreGuessed(draft_.settings)
                                      ? "The roles of the columns are a guess: check them. "
                                      : "") +
                                     qText(table().format) + ".",
                                 advice_);
            const bool rangeIsGiven =
                !draft_.settings.isAutomatic(Key::InputMin) || !draft_.settings.isAutomatic(Key::InputMax);
            dialog_->presentRangeQuestion(rangeIsGiven ? nullptr : draft_.data.get());
            seekDisturbances();
        });
}

void ImportFlow::seekDisturbances() {
    const std::vector<ColumnRole> taken = roles();
    if (std::ranges::count(taken, ColumnRole::Unused) == 0 && draft_.data->measuredStates == 1) {
        return;
    }
    dialog_->presentSeeking();
    // A state that was only guessed may be a disturbance too.
    Settings settings = draft_.settings;
    if (rolesAreGuessed(settings)) {
        settings.reset(Key::DataStates);
    }
    proposalJob_.start(
        "Trying the unused columns",
        [settings, tables = draft_.tables](Progress& progress) {
            return proposeDisturbances(settings, *tables, progress);
        },
        [this](const DisturbanceProposal& proposal) {
            proposed_ = proposal.disturbances;
            dialog_->presentProposal(proposal.findings);
        });
}

bool ImportFlow::rolesAreGuessed(const Settings& settings) const {
    return settings.text(Key::DataInput) == guess_.roles.input &&
           settings.texts(Key::DataStates) == guess_.roles.states;
}

Settings ImportFlow::withoutGuesses(Settings settings) const {
    if (rolesAreGuessed(settings)) {
        settings.reset(Key::DataInput);
        settings.reset(Key::DataStates);
    }
    return settings;
}

void ImportFlow::takeAdvice() {
    if (advice_) {
        change(withoutTargets(draft_.settings)
                   .with(Key::DataInput, advice_->roles.input)
                   .with(Key::DataStates, advice_->roles.states));
    }
}

std::vector<ColumnRole> ImportFlow::roles() const {
    const Table& table = this->table();
    std::vector<ColumnRole> roles(table.columns.size());
    const auto mark = [&](std::optional<std::size_t> column, ColumnRole role) {
        if (column) {
            roles[*column] = role;
        }
    };
    const std::string& time = draft_.settings.text(Key::DataTime);
    mark(time.empty() ? table.timeColumn : findColumn(table, time), ColumnRole::Time);
    mark(findColumn(table, draft_.settings.text(Key::DataInput)), ColumnRole::Input);
    for (const std::string& state : draft_.settings.texts(Key::DataStates)) {
        mark(findColumn(table, state), ColumnRole::State);
    }
    for (const std::string& disturbance : draft_.settings.texts(Key::DataDisturbances)) {
        mark(findColumn(table, disturbance), ColumnRole::Disturbance);
    }
    mark(findColumn(table, draft_.settings.text(Key::DataOpposingInput)), ColumnRole::OpposingInput);
    return roles;
}

void ImportFlow::takeRole(std::size_t column, ColumnRole role) {
    const Table& table = this->table();
    std::vector<ColumnRole> wanted = roles();
    // Only one column can be an input or the time, so the one that was takes this one's place.
    if (role == ColumnRole::Input || role == ColumnRole::Time || role == ColumnRole::OpposingInput) {
        std::ranges::replace(wanted, role,
                             role == ColumnRole::Input && wanted[column] == ColumnRole::State
                                 ? ColumnRole::State
                                 : ColumnRole::Unused);
    }
    wanted[column] = role;
    ColumnRoles named{.time = "none"};
    for (std::size_t index = 0; index < wanted.size(); ++index) {
        const std::string reference = referenceTo(table, index);
        if (wanted[index] == ColumnRole::State || wanted[index] == ColumnRole::Disturbance) {
            (wanted[index] == ColumnRole::State ? named.states : named.disturbances).push_back(reference);
        } else if (wanted[index] == ColumnRole::OpposingInput) {
            named.opposingInput = reference;
        } else if (wanted[index] != ColumnRole::Unused) {
            (wanted[index] == ColumnRole::Input ? named.input : named.time) = reference;
        }
    }
    change(withoutTargets(draft_.settings)
               .with(Key::DataInput, named.input)
               .with(Key::DataStates, named.states)
               .with(Key::DataDisturbances, named.disturbances)
               .with(Key::DataOpposingInput, named.opposingInput)
               .with(Key::DataTime, named.time));
}

void ImportFlow::takeEdit(const QString& name, const QString& text) {
    try {
        Settings wanted = withFormEdit(draft_.settings, name, text);
        const Setting& row = settingNamed(name.toStdString());
        // Another format gives other columns, so roles that were only guessed are guessed again.
        if (row.stage == Stage::Table) {
            wanted = withoutGuesses(wanted);
        }
        change(row.key == Key::ReferenceState || row.key == Key::DataStates ? withoutTargets(wanted)
                                                                            : wanted);
    } catch (const InputError& fault) {
        presentForm();
        dialog_->form().showFault(fault);
    }
}

void ImportFlow::addFiles() {
    Texts files = draft_.settings.texts(Key::DataFile);
    const Texts more = askForDataFiles(dialog_);
    if (!more.empty()) {
        std::ranges::copy(more, std::back_inserter(files));
        change(withoutGuesses(draft_.settings).with(Key::DataFile, files));
    }
}

} // namespace dl
