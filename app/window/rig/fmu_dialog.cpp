#include "app/window/rig/fmu_dialog.h"

#include "core/base/error.h"
#include "core/rig/fmu/chosen_variables.h"
#include "core/rig/link.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"

#include <QComboBox>
#include <QHeaderView>
#include <QLabel>
#include <QLineEdit>
#include <QStyledItemDelegate>
#include <QTreeWidget>

namespace dl {
namespace {

enum VariableColumn { NameColumn, ValueColumn, UnitColumn, DescriptionColumn };
constexpr int kStartValueRole = Qt::UserRole;

class ValueColumnEditor : public QStyledItemDelegate {
public:
    using QStyledItemDelegate::QStyledItemDelegate;

    QWidget* createEditor(QWidget* parent, const QStyleOptionViewItem& option,
                          const QModelIndex& index) const override {
        return index.column() == ValueColumn ? QStyledItemDelegate::createEditor(parent, option, index)
                                             : nullptr;
    }
};

QTreeWidget* variableList(const QString& name, const QString& title, const QString& valueTitle) {
    auto* list = new QTreeWidget;
    list->setObjectName(name);
    list->setAccessibleName(title);
    list->setHeaderLabels({title, valueTitle, "Unit", "Description"});
    list->setRootIsDecorated(false);
    list->setUniformRowHeights(true);
    list->setTextElideMode(Qt::ElideMiddle);
    const int letter = list->fontMetrics().averageCharWidth();
    list->setColumnWidth(NameColumn, 34 * letter);
    list->setColumnWidth(ValueColumn, 14 * letter);
    list->setColumnWidth(UnitColumn, 10 * letter);
    return list;
}

QTreeWidgetItem* variableRow(const fmi::Variable& variable) {
    return new QTreeWidgetItem({qText(variable.name), "", qText(variable.unit), qText(variable.description)});
}

void keepRowsWith(QTreeWidget& list, const QString& text) {
    for (QTreeWidgetItemIterator row(&list); *row != nullptr; ++row) {
        (*row)->setHidden(!(*row)->text(NameColumn).contains(text, Qt::CaseInsensitive) &&
                          !(*row)->text(DescriptionColumn).contains(text, Qt::CaseInsensitive));
    }
}

} // namespace

FmuDialog::FmuDialog(fmi::ModelDescription description, const Settings& settings, QWidget* parent)
    : SignalsDialog("An FMU as the plant", settings, parent), description_(std::move(description)),
      input_(new QComboBox),
      readings_(variableList("fmu readings", "Readings: tick those to measure", "Read as")),
      parameters_(variableList("fmu parameters", "Parameters: click a value to set it", "Value")) {
    listInputs(settings);
    listReadings(settings);
    listParameters(settings);
    auto* search = new QLineEdit;
    search->setObjectName("fmu search");
    search->setPlaceholderText("Search the variables");
    search->setClearButtonEnabled(true);
    auto* choices = new QWidget;
    stack(choices, {inRow({new QLabel("Input u"), input_, search}), readings_, parameters_})->setSpacing(6);

    connect(input_, &QComboBox::currentIndexChanged, this, &FmuDialog::check);
    connect(readings_, &QTreeWidget::itemChanged, this, &FmuDialog::takeTick);
    connect(parameters_, &QTreeWidget::itemChanged, this, &FmuDialog::check);
    connect(search, &QLineEdit::textChanged, this, [this](const QString& text) {
        keepRowsWith(*readings_, text);
        keepRowsWith(*parameters_, text);
    });
    layOut("The model " + qText(description_.name).left(100) + ", for FMI " +
               (description_.version == fmi::Version::Two ? "2.0" : "3.0") +
               ". The controller sets its input, and steers the first reading to the target.",
           choices,
           "In the model's time. Take about a tenth of the plant's main time constant" +
               (description_.stepSize ? ", and a whole multiple of the model's own step, " +
                                            qNumber(*description_.stepSize) + " s."
                                      : "."));
    resize(width(), 32 * fontMetrics().height());
}

void FmuDialog::listInputs(const Settings& settings) {
    input_->setObjectName("fmu input");
    input_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    input_->setMinimumContentsLength(30);
    for (const fmi::Variable& variable : description_.variables) {
        if (variable.causality == fmi::Causality::Input && variable.isNumber()) {
            input_->addItem(withUnit(variable.name, variable.unit), qText(variable.name));
            input_->setItemData(input_->count() - 1, tooltipHtml(qText(variable.description)),
                                Qt::ToolTipRole);
        }
    }
    input_->setPlaceholderText("Choose one");
    input_->setCurrentIndex(input_->count() == 1 ? 0 : input_->findData(qText(settings.text(Key::RigInput))));
}

void FmuDialog::listReadings(const Settings& settings) {
    QList<QTreeWidgetItem*> outputs;
    QList<QTreeWidgetItem*> others;
    for (const fmi::Variable& variable : description_.variables) {
        if (variable.isNumber() && variable.causality != fmi::Causality::Parameter) {
            QTreeWidgetItem* row = variableRow(variable);
            row->setCheckState(NameColumn, Qt::Unchecked);
            (variable.causality == fmi::Causality::Output ? outputs : others) << row;
        }
    }
    readings_->addTopLevelItems(outputs + others);
    for (const std::string& name : fmi::withWholeIndices(settings.texts(Key::RigReadings))) {
        const QList<QTreeWidgetItem*> named = readings_->findItems(qText(name), Qt::MatchExactly);
        if (!named.isEmpty() && std::ranges::count(ticked_, named.front()) == 0) {
            ticked_.push_back(named.front());
        }
    }
    if (ticked_.empty() && !outputs.isEmpty()) {
        ticked_.push_back(outputs.front());
    }
    numberReadings();
}

void FmuDialog::listParameters(const Settings& settings) {
    std::map<std::string, std::string> given;
    for (const std::string& entry : fmi::withWholeIndices(settings.texts(Key::RigParameters))) {
        if (const std::optional<Assignment> assignment = splitAssignment(entry)) {
            given[assignment->name] = assignment->text;
        }
    }
    QList<QTreeWidgetItem*> parameters;
    QList<QTreeWidgetItem*> others;
    for (const fmi::Variable& variable : description_.variables) {
        if (variable.takesStartValue) {
            QTreeWidgetItem* row = variableRow(variable);
            row->setFlags(row->flags() | Qt::ItemIsEditable);
            row->setData(ValueColumn, kStartValueRole, qText(variable.start));
            row->setText(ValueColumn,
                         qText(given.contains(variable.name) ? given[variable.name] : variable.start));
            (variable.causality == fmi::Causality::Parameter ? parameters : others) << row;
        }
    }
    parameters_->addTopLevelItems(parameters + others);
    parameters_->setItemDelegate(new ValueColumnEditor(parameters_));
    parameters_->setEditTriggers(QAbstractItemView::AllEditTriggers);
    parameters_->setSelectionBehavior(QAbstractItemView::SelectItems);
}

void FmuDialog::takeTick(QTreeWidgetItem* item) {
    std::erase(ticked_, item);
    if (item->checkState(NameColumn) == Qt::Checked) {
        ticked_.push_back(item);
    }
    const QSignalBlocker quiet(readings_);
    item->setText(ValueColumn, {});
    numberReadings();
    check();
}

void FmuDialog::numberReadings() {
    const Texts names = kFmuProtocol.channelNames(ticked_.size());
    for (std::size_t place = 0; place < ticked_.size(); ++place) {
        ticked_[place]->setCheckState(NameColumn, Qt::Checked);
        ticked_[place]->setText(ValueColumn, qText(names[place]));
    }
}

void FmuDialog::takeChoices(Settings& settings) {
    Texts readings;
    for (const QTreeWidgetItem* row : ticked_) {
        readings.push_back(row->text(NameColumn).toStdString());
    }
    Texts parameters;
    for (QTreeWidgetItemIterator row(parameters_); *row != nullptr; ++row) {
        const QString value = (*row)->text(ValueColumn);
        if (!value.isEmpty() && value != (*row)->data(ValueColumn, kStartValueRole).toString()) {
            parameters.push_back(((*row)->text(NameColumn) + "=" + value).toStdString());
        }
    }
    settings.set(Key::RigInput, input_->currentData().toString().toStdString());
    settings.set(Key::RigReadings, readings);
    settings.set(Key::RigParameters, parameters);
    if (input_->count() > 0 && input_->currentIndex() < 0) {
        throw InputError("Choose the input that the controller sets.");
    }
    if (readings.empty()) {
        throw InputError("Tick at least one reading.");
    }
    fmi::chooseVariables(description_, settings);
}

} // namespace dl
