// A form whose rows come from the table of settings. A fault shows under the row that caused it.
#pragma once

#include "core/base/error.h"
#include "core/plant/plant.h"
#include "core/settings/settings.h"
#include "widgets/forms/editors.h"

#include <map>

class QLabel;
class QToolButton;
class QVBoxLayout;

namespace dl {

/// What the automatic choices came to.
using ValuesInForce = std::map<Key, QString>;

/// Applies what a form reported: an empty text restores the default. Throws InputError.
Settings withFormEdit(Settings settings, const QString& name, const QString& text);

/// The data files without their folders.
QString dataFileNames(const Settings& settings);

/// How a section stands in the form: open under its heading, or behind a fold.
enum class Prominence { Leading, Folded };

class SettingsForm : public QWidget {
    Q_OBJECT

public:
    explicit SettingsForm(QWidget* parent = nullptr);

    /// The form is built from the top down. A heading or a fold starts a new group of rows.
    void addHeading(const QString& title);
    void addFold(const QString& title);
    /// Either of those, as setProminence() says.
    void addSection(const QString& title);
    /// Holds all the folds that follow.
    void addOuterFold(const QString& title);
    void add(Key key, EditorStyle style = EditorStyle::Usual);
    void add(std::initializer_list<Key> keys);
    void add(QWidget* widget);
    /// A row that shows settings in another form, and is in no table. Its edits do not pass through edited(),
    /// and its editor's parent is the row.
    Editor& addDerived(const Setting& row);
    /// Marks the place for the rows of presentConstants().
    void addConstants();

    void present(const Settings& settings, const ValuesInForce& inForce = {});
    void presentConstants(std::span<const PlantConstant> constants, std::span<const double> values);
    void setProminence(const QString& section, Prominence prominence);
    void setRowVisible(Key key, bool visible);
    /// In place of the label of the table.
    void setRowLabel(Key key, const QString& text);
    bool has(Key key) const { return fields_.contains(key); }
    Editor& editor(Key key) const;

    void unfold(Key key) { unfold(fields_.at(key)); }
    /// Opens the row's fold and returns the message's label, or null when no shown row has that key.
    QWidget* showFault(const InputError& fault);
    void clearFault();

signals:
    void edited(const QString& name, const QString& text, dl::Gesture gesture);

private:
    struct Field {
        Editor* editor = nullptr;
        QVBoxLayout* group = nullptr;
        QToolButton* fold = nullptr;
        QWidget* row = nullptr; ///< the label with the editor
    };

    void unfold(const Field& field);
    void append(QWidget* widget);
    QLabel* appendHeading(const QString& title);
    QWidget* startGroup();
    Field addField(const Setting& setting, EditorStyle style, QVBoxLayout* group);

    QVBoxLayout* column_;
    QVBoxLayout* group_ = nullptr;
    QToolButton* fold_ = nullptr;
    QToolButton* outerFold_ = nullptr;
    QWidget* innerFolds_ = nullptr; ///< what that holds
    std::map<QString, std::pair<QLabel*, QToolButton*>> sections_;
    std::map<Key, Field> fields_;
    std::vector<std::pair<std::string, Field>> constants_;
    QVBoxLayout* constantsGroup_ = nullptr;
    QToolButton* constantsFold_ = nullptr;
    QLabel* fault_ = nullptr;
};

} // namespace dl
