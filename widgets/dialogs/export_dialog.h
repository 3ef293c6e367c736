#pragma once

#include "widgets/dialogs/form_dialog.h"
#include "widgets/plots/figure_export.h"

namespace dl {

/// A whole plot, or one of its lanes.
struct FigureSource {
    QString title;
    Plot* plot;
    std::optional<std::size_t> lane;
};

/// Chooses a plot, its size and its type size, with a preview.
class ExportDialog : public FormDialog {
    Q_OBJECT

public:
    ExportDialog(std::vector<FigureSource> sources, std::size_t first, QWidget* parent);

    Plot& plot() const;
    FigureOptions options() const;
    FigureFormat format() const;

signals:
    void copyWanted();

private:
    void updatePreview();

    std::vector<FigureSource> sources_;
    QComboBox* source_;
    QComboBox* format_;
    QSpinBox* width_;
    QSpinBox* height_;
    QSpinBox* font_;
    QSpinBox* resolution_;
    QLabel* preview_;
};

} // namespace dl
