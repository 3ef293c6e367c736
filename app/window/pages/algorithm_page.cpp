#include "app/window/pages/algorithm_page.h"

#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"

#include <QButtonGroup>
#include <QLabel>

namespace dl {

AlgorithmPage::AlgorithmPage(const Context& context)
    : Page(context), parts_(new QButtonGroup(this)),
      next_(makeButton("Next sample", "Applies this input to the plant, and starts on the next step.")),
      caption_(wrappingLabel()), plane_(new FigurePlot("Algorithm plane")),
      slice_(new FigurePlot("Algorithm slice")) {
    constexpr std::array kParts{
        std::pair{"Sample", "Step 1 of Algorithm 1: the new reading completes a sample."},
        std::pair{"Centre", "Step 2: the dictionary takes a point that is unlike its centres."},
        std::pair{"Slab", "Step 3: the sample bounds the weights to a slab."},
        std::pair{"Projection", "Step 3: the weights are projected on the slabs."},
        std::pair{"Strip", "Steps 3 and 4: the weights are projected on the strip, and give the input."}};
    QWidget* row = inRow({});
    for (const auto& [name, help] : kParts) {
        QPushButton* button = makeButton(name, help);
        button->setCheckable(true);
        parts_->addButton(button, static_cast<int>(parts_->buttons().size()));
        row->layout()->addWidget(button);
    }
    row->layout()->addWidget(next_);
    row->layout()->setSpacing(2);
    parts_->button(0)->setChecked(true);
    caption_->setObjectName("algorithm caption");
    caption_->setContentsMargins(8, 0, 8, 4);
    caption_->setAlignment(Qt::AlignTop);
    stack(this, {padded(row), caption_, inRow({plane_, slice_})})->setStretch(2, 1);

    constexpr int kProjectionMilliseconds = 700;
    projection_.setStartValue(0.0);
    projection_.setEndValue(1.0);
    projection_.setDuration(kProjectionMilliseconds);
    projection_.setEasingCurve(QEasingCurve::InOutQuad);
    connect(&projection_, &QVariantAnimation::valueChanged, this, &AlgorithmPage::presentPart);
    connect(parts_, &QButtonGroup::idClicked, this,
            [this](int part) { showPart(static_cast<AlgorithmPart>(part)); });
    connect(next_, &QPushButton::clicked, this, [this] {
        document().playback().stepOnce();
        showPart(AlgorithmPart::Sample);
    });
    setLeastInterval(std::chrono::milliseconds(50));
    connect(&document(), &Document::settingsChanged, this, &AlgorithmPage::invalidate);
    connect(&document().playback(), &Playback::advanced, this, &AlgorithmPage::invalidate);
    connect(&context.checks, &Checks::rigChanged, this, &AlgorithmPage::invalidate);
}

void AlgorithmPage::showPart(AlgorithmPart part) {
    parts_->button(static_cast<int>(part))->setChecked(true);
    projection_.stop();
    if (part >= AlgorithmPart::Projection) {
        projection_.start();
    }
    presentPart();
}

void AlgorithmPage::refresh() {
    picture_ = pictureNextStep(document().simulation(), document().session().trace);
    data_ = document().study().data;
    for (QAbstractButton* part : parts_->buttons()) {
        part->setEnabled(picture_.has_value());
    }
    next_->setEnabled(picture_ && document().playback().canGoOn() && !context().checks.rigComesFirst());
    presentPart();
}

void AlgorithmPage::presentPart() {
    // The plots keep their place while the words change.
    caption_->setMinimumHeight(2 * caption_->fontMetrics().lineSpacing() + 6);
    if (!picture_) {
        caption_->setText("Algorithm 1 is drawn for the kernel controller on a plant of one measured state, "
                          "unless its run has diverged. Lesson 0, under Examples, has such a plant.");
        plane_->present({});
        slice_->present({});
        return;
    }
    const AlgorithmScene scene{
        *picture_, *data_, static_cast<AlgorithmPart>(parts_->checkedId()),
        projection_.state() == QAbstractAnimation::Running ? projection_.currentValue().toDouble() : 1};
    caption_->setText("<b>t = " + QString::number(picture_->record.step) + ".</b> " +
                      symbolHtml(algorithmCaption(scene)));
    plane_->present(algorithmPlaneFigure(scene));
    slice_->present(algorithmSliceFigure(scene));
}

} // namespace dl
