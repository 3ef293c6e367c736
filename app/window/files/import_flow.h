#pragma once

#include "app/window/context.h"
#include "core/import/import.h"
#include "widgets/panels/table_preview.h"

namespace dl {

class ImportDialog;

/// Reads and prepares data in the background while the import dialog is open, and then edits the document.
/// It lives as long as its dialog.
class ImportFlow : public QObject {
    Q_OBJECT

public:
    /// `settings` name the files. `known` may hold their tables already.
    ImportFlow(const Context& context, Settings settings, KnownRecord known);

private:
    void change(Settings settings);
    void takeEdit(const QString& name, const QString& text);
    void takeRole(std::size_t column, ColumnRole role);
    void takeAdvice();
    void addFiles();
    void presentForm();
    void presentTables();
    void importRows();
    void seekDisturbances();
    bool rolesAreGuessed(const Settings& settings) const;
    Settings withoutGuesses(Settings settings) const;
    /// The one whose columns get their roles here.
    const Table& table() const;
    std::vector<ColumnRole> roles() const;

    Context context_;
    ImportDialog* dialog_;
    KnownRecord draft_;
    std::optional<Table> joined_; ///< Where the files stand side by side.
    RoleChoice guess_;
    std::optional<RoleAdvice> advice_;
    Texts proposed_; ///< disturbances
    Job job_;
    Job proposalJob_;
};

/// Asks for data files. Empty when the user cancels.
Texts askForDataFiles(QWidget* parent);

} // namespace dl
