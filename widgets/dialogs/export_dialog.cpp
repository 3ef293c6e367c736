#include "widgets/dialogs/export_dialog.h"

namespace dl {
namespace {

constexpr QSize kPreviewSize(560, 420);

QSpinBox* wholeNumberBox(const QString& name, Interval range, int value, const QString& unit) {
    auto* box = new QSpinBox;
    box->setObjectName(name);
    box->setRange(static_cast<int>(range.lower), static_cast<int>(range.upper));
    box->setValue(value);
    box->setSuffix(" " + unit);
    box->setKeyboardTracking(false);
    return box;
}

} // namespace

ExportDialog::ExportDialog(std::vector<FigureSource> sources, std::size_t first, QWidget* parent)
    : FormDialog("Export a plot", "Save…", parent), sources_(std::move(sources)), source_(new QComboBox),
      format_(new QComboBox), width_(wholeNumberBox("width", {40, 400}, 160, "mm")),
      height_(wholeNumberBox("height", {25, 400}, 130, "mm")),
      font_(wholeNumberBox("font size", {5, 32}, 8, "pt")),
      resolution_(wholeNumberBox("resolution", {72, 600}, 300, "dpi")), preview_(new QLabel) {
    setObjectName("export");
    source_->setObjectName("figure");
    format_->setObjectName("format");
    for (const FigureSource& source : sources_) {
        source_->addItem(source.title.left(50));
    }
    source_->setCurrentIndex(static_cast<int>(first));
    format_->addItems({"PNG", "PDF", "SVG"});
    preview_->setFixedSize(kPreviewSize);
    preview_->setAlignment(Qt::AlignCenter);

    auto* form = new QFormLayout;
    form->addRow("&Plot", source_);
    form->addRow("&Width", width_);
    form->addRow("&Height", height_);
    form->addRow("F&ont size", font_);
    form->addRow("&Format", format_);
    form->addRow("&Resolution", resolution_);
    auto* grid = new QGridLayout(this);
    grid->addLayout(form, 0, 0);
    grid->addWidget(preview_, 0, 1);
    grid->addWidget(buttons(), 1, 0, 1, 2);

    QPushButton* copy = buttons()->addButton("Copy to clipboard", QDialogButtonBox::ResetRole);
    copy->setObjectName("copy");
    connect(copy, &QPushButton::clicked, this, &ExportDialog::copyWanted);
    connect(source_, &QComboBox::currentIndexChanged, this, &ExportDialog::updatePreview);
    connect(format_, &QComboBox::currentIndexChanged, this,
            [this] { resolution_->setEnabled(format() == FigureFormat::Png); });
    for (const QSpinBox* box : {width_, height_, font_}) {
        connect(box, &QSpinBox::valueChanged, this, &ExportDialog::updatePreview);
    }
    updatePreview();
}

Plot& ExportDialog::plot() const {
    return *sources_[source_->currentIndex()].plot;
}

FigureOptions ExportDialog::options() const {
    return {QSizeF(width_->value(), height_->value()),
            resolution_->value(),
            {static_cast<double>(font_->value()), sources_[source_->currentIndex()].lane}};
}

FigureFormat ExportDialog::format() const {
    return static_cast<FigureFormat>(format_->currentIndex());
}

void ExportDialog::updatePreview() {
    FigureOptions small = options();
    small.dotsPerInch = 160;
    QPixmap picture = QPixmap::fromImage(
        figureImage(plot(), small)
            .scaled(kPreviewSize * devicePixelRatio(), Qt::KeepAspectRatio, Qt::SmoothTransformation));
    picture.setDevicePixelRatio(devicePixelRatio());
    preview_->setPixmap(picture);
}

} // namespace dl
