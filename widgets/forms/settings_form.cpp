#include "widgets/forms/settings_form.h"

#include "core/base/text.h"
#include "core/settings/value.h"
#include "widgets/forms/buttons.h"
#include "widgets/look/look.h"
#include "widgets/look/symbol_text.h"

#include <QBoxLayout>
#include <QLabel>
#include <QScrollArea>
#include <QTimer>
#include <QToolButton>

namespace dl {
namespace {

/// Shows as much of an opened fold as leaves its title in view.
void scrollToFold(QWidget& title, QWidget& contents) {
    for (QWidget* parent = title.parentWidget(); parent != nullptr && contents.isVisible();
         parent = parent->parentWidget()) {
        if (auto* scroller = qobject_cast<QScrollArea*>(parent)) {
            const QPoint end = contents.mapTo(scroller->widget(), QPoint(0, contents.height()));
            scroller->ensureVisible(0, end.y(), 0, 0);
            scroller->ensureWidgetVisible(&title, 0, 0);
            return;
        }
    }
}

} // namespace
namespace {

QVBoxLayout* newRows() {
    auto* rows = new QVBoxLayout;
    rows->setContentsMargins(0, 0, 0, 0);
    rows->setSpacing(3);
    return rows;
}

} // namespace

Settings withFormEdit(Settings settings, const QString& name, const QString& text) {
    const Setting* row = findSetting(name.toStdString());
    if (row != nullptr && text.isEmpty()) {
        settings.reset(row->key);
    } else if (row != nullptr && row->key == Key::RunEvents) {
        settings.set(row->key, split(text.toStdString(), "\n"));
    } else {
        settings.setText(name.toStdString(), text.toStdString());
    }
    return settings;
}

QString dataFileNames(const Settings& settings) {
    QStringList names;
    for (const std::string& path : settings.texts(Key::DataFile)) {
        names << qText(path).section('/', -1);
    }
    return names.join(", ").left(200);
}

SettingsForm::SettingsForm(QWidget* parent) : QWidget(parent), column_(new QVBoxLayout(this)) {
    column_->setContentsMargins(8, 2, 8, 6);
    column_->setSpacing(3);
    column_->addStretch();
}

void SettingsForm::append(QWidget* widget) {
    innerFolds_ != nullptr ? innerFolds_->layout()->addWidget(widget)
                           : column_->insertWidget(column_->count() - 1, widget);
}

QLabel* SettingsForm::appendHeading(const QString& title) {
    auto* heading = new QLabel("<b>" + symbolHtml(title) + "</b>");
    heading->setContentsMargins(0, 6, 0, 0);
    append(heading);
    heading->setHidden(title.isEmpty());
    return heading;
}

QWidget* SettingsForm::startGroup() {
    auto* holder = new QWidget;
    group_ = newRows();
    holder->setLayout(group_);
    append(holder);
    return holder;
}

void SettingsForm::addHeading(const QString& title) {
    appendHeading(title);
    fold_ = nullptr;
    startGroup();
}

void SettingsForm::addFold(const QString& title) {
    fold_ = makeFold(title);
    append(fold_);
    QWidget* holder = startGroup();
    holder->hide();
    connect(fold_, &QToolButton::toggled, holder, &QWidget::setVisible);
    // Queued, so that the layout has made room for it.
    connect(
        fold_, &QToolButton::clicked, holder,
        [fold = fold_, holder] { QTimer::singleShot(0, holder, [=] { scrollToFold(*fold, *holder); }); },
        Qt::QueuedConnection);
}

void SettingsForm::addSection(const QString& title) {
    QLabel* heading = appendHeading(title);
    heading->hide();
    addFold(title);
    sections_[title] = {heading, fold_};
}

void SettingsForm::addOuterFold(const QString& title) {
    addFold(title);
    outerFold_ = fold_;
    innerFolds_ = group_->parentWidget();
}

void SettingsForm::setProminence(const QString& section, Prominence prominence) {
    const auto [heading, fold] = sections_.at(section);
    if (const bool leads = prominence == Prominence::Leading; heading->isHidden() == leads) {
        heading->setVisible(leads);
        fold->setVisible(!leads);
        fold->setChecked(leads);
    }
}

SettingsForm::Field SettingsForm::addField(const Setting& setting, EditorStyle style, QVBoxLayout* group) {
    const QString title = withUnit(setting.label, setting.unit);
    const bool wide = style == EditorStyle::Slider || style == EditorStyle::LogSlider ||
                      style == EditorStyle::Lines || style == EditorStyle::Formula;
    auto* label = new QLabel;
    label->setTextFormat(Qt::RichText);
    label->setText(symbolHtml(setting.symbol.empty() ? title : title + " " + qText(setting.symbol)));
    Editor* editor = makeEditor(setting, style);
    const QString help =
        tooltipHtml(qText(setting.help)) + tooltipHtml(qText(setting.name + ": " + ruleOf(setting)));
    label->setToolTip(help);
    editor->setToolTip(help);
    for (QWidget* control : editor->findChildren<QWidget*>(Qt::FindDirectChildrenOnly)) {
        control->setAccessibleName(title);
    }
    auto* row = new QWidget;
    auto* layout = new QBoxLayout(wide ? QBoxLayout::TopToBottom : QBoxLayout::LeftToRight, row);
    layout->setContentsMargins(0, 0, 0, 0);
    layout->setSpacing(wide ? 1 : 6);
    layout->addWidget(label, 2);
    layout->addWidget(editor, 3);
    group->addWidget(row);
    connect(editor, &Editor::edited, this,
            [this, name = qText(setting.name)](const QString& text, Gesture gesture) {
                emit edited(name, text, gesture);
            });
    return {editor, group, fold_, row};
}

void SettingsForm::add(Key key, EditorStyle style) {
    fields_[key] = addField(setting(key), style, group_);
}

void SettingsForm::add(std::initializer_list<Key> keys) {
    for (const Key key : keys) {
        add(key);
    }
}

void SettingsForm::add(QWidget* widget) {
    group_->addWidget(widget);
}

Editor& SettingsForm::addDerived(const Setting& row) {
    Editor* editor = addField(row, EditorStyle::Usual, group_).editor;
    editor->disconnect(this);
    return *editor;
}

void SettingsForm::addConstants() {
    constantsGroup_ = newRows();
    constantsFold_ = fold_;
    group_->addLayout(constantsGroup_);
}

void SettingsForm::present(const Settings& settings, const ValuesInForce& inForce) {
    std::map<QToolButton*, int> changed{
        {constantsFold_, static_cast<int>(settings.texts(Key::PlantConstants).size())}};
    for (const auto& [key, field] : fields_) {
        changed[field.fold] +=
            settings.isGiven(key) && settings.value(key) != setting(key).fallback && key != Key::Title ? 1
                                                                                                       : 0;
        const auto known = inForce.find(key);
        const std::string text =
            key == Key::RunEvents ? join(settings.texts(key), "\n") : textOf(settings.value(key));
        field.editor->present({settings.isAutomatic(key) ? QString() : qText(text),
                               known != inForce.end() ? known->second : QString()});
    }
    changed.erase(nullptr);
    if (outerFold_ != nullptr) {
        int inside = 0;
        for (const auto& [fold, count] : changed) {
            inside += innerFolds_->isAncestorOf(fold) ? count : 0;
        }
        changed[outerFold_] = inside;
    }
    for (const auto& [fold, count] : changed) {
        fold->setText(fold->objectName() + (count > 0 ? QString(" ● %1").arg(count) : QString()));
        fold->setToolTip(count > 0 ? QString("%1 changed from the default.").arg(count) : QString());
    }
}

void SettingsForm::presentConstants(std::span<const PlantConstant> constants,
                                    std::span<const double> values) {
    if (!std::ranges::equal(constants, constants_, {}, &PlantConstant::name,
                            &decltype(constants_)::value_type::first)) {
        clearFault();
        for (const auto& [name, field] : constants_) {
            // An editor may be the very sender of the edit that led here.
            field.editor->disconnect(this);
            field.row->hide();
            field.row->deleteLater();
        }
        constants_.clear();
        QWidget* previous = constantsFold_;
        for (const PlantConstant& constant : constants) {
            const Setting row{.key = Key::PlantConstants,
                              .name = std::string(kConstantPrefix) + constant.name,
                              .label = constant.name,
                              .kind = Kind::Number,
                              .stage = Stage::Plant,
                              .fallback = constant.value,
                              .range = constant.range,
                              .unit = constant.unit,
                              .help = "A constant of the plant. Changed during a run, it voids the "
                                      "guarantee; changed before one, it gives new data."};
            constants_.emplace_back(constant.name, addField(row, EditorStyle::Usual, constantsGroup_));
            // Widgets made later would otherwise come last in the order of Tab.
            auto* control = constants_.back().second.row->findChild<QWidget*>(qText(row.name));
            setTabOrder(std::exchange(previous, control), control);
        }
    }
    for (std::size_t index = 0; index < constants_.size(); ++index) {
        constants_[index].second.editor->present({qText(exactText(values[index])), {}});
    }
}

void SettingsForm::setRowVisible(Key key, bool visible) {
    fields_.at(key).row->setVisible(visible);
}

void SettingsForm::setRowLabel(Key key, const QString& text) {
    fields_.at(key).row->findChild<QLabel*>({}, Qt::FindDirectChildrenOnly)->setText(symbolHtml(text));
}

Editor& SettingsForm::editor(Key key) const {
    return *fields_.at(key).editor;
}

QWidget* SettingsForm::showFault(const InputError& fault) {
    clearFault();
    const Setting* row = findSetting(fault.settingKey());
    const auto found = row != nullptr ? fields_.find(row->key) : fields_.end();
    Field field;
    if (found != fields_.end() && !found->second.row->isHidden()) {
        field = found->second;
    } else if (row != nullptr && row->key == Key::PlantConstants && !constants_.empty()) {
        field = constants_.back().second;
        field.fold = constantsFold_;
    } else {
        return nullptr;
    }
    fault_ = wrappingLabel("⚠ " + withLabels(fault.what()));
    fault_->setObjectName("fault");
    QPalette colours;
    colours.setColor(QPalette::WindowText, currentLook().colour(Hue::Red));
    fault_->setPalette(colours);
    field.group->insertWidget(field.group->indexOf(field.row) + 1, fault_);
    fault_->show();
    unfold(field);
    return fault_;
}

void SettingsForm::unfold(const Field& field) {
    if (field.fold != nullptr) {
        field.fold->setChecked(true);
    }
    if (outerFold_ != nullptr && innerFolds_->isAncestorOf(field.row)) {
        outerFold_->setChecked(true);
    }
}

void SettingsForm::clearFault() {
    delete std::exchange(fault_, nullptr);
}

} // namespace dl
