#include "app/window/parts/paper_switch.h"

#include "widgets/forms/buttons.h"
#include "widgets/look/symbol_text.h"

#include <QCheckBox>
#include <QLabel>

namespace dl {
namespace {

bool usesPaperPreset(const Settings& settings) {
    return settings.text(Key::Preset) == "paper";
}

} // namespace

PaperSwitch::PaperSwitch(const Context& context)
    : Page(context), box_(new QCheckBox("The paper, as published")), note_(wrappingLabel()) {
    box_->setObjectName(box_->text());
    box_->setFocusPolicy(Qt::TabFocus);
    box_->setToolTip(tooltipHtml(
        "Runs Algorithm 1 with the paper's estimates and envelope, and with no shaper, observer or warm "
        "start. Signals stay in scaled units. Plants of several states seldom track well so."));
    note_->setObjectName("additions to the paper");
    note_->setForegroundRole(QPalette::PlaceholderText);
    stack(this, {box_, note_})->setContentsMargins(0, 4, 0, 0);
    connect(box_, &QCheckBox::clicked, this, &PaperSwitch::toggle);
    connect(&document(), &Document::settingsChanged, this, &PaperSwitch::invalidate);
}

std::vector<Key> PaperSwitch::additions() const {
    const Settings& settings = document().settings();
    std::vector<Key> keys;
    if (settings.chosen<bool>(Key::ReferenceShaping).value_or(document().study().shapesReference)) {
        keys.push_back(Key::ReferenceShaping);
    }
    if (settings.text(Key::Observer) == "on") {
        keys.push_back(Key::Observer);
    }
    for (const Setting& row : catalog()) {
        // The paper leaves these two to its reader.
        const bool free = row.key == Key::KernelWidth || row.key == Key::Coherence;
        if (row.paperFallback && !free && settings.value(row.key) != *row.paperFallback) {
            keys.push_back(row.key);
        }
    }
    return keys;
}

void PaperSwitch::toggle() {
    Settings wanted = document().settings();
    const bool wasOn = usesPaperPreset(wanted) && additions().empty();
    if (wasOn) {
        wanted.reset(Key::Preset);
        wanted.reset(Key::ReferenceShaping);
    } else {
        for (const Key key : additions()) {
            wanted.reset(key);
        }
        wanted.set(Key::Preset, std::string("paper"));
        wanted.set(Key::ReferenceShaping, false);
    }
    document().edit(wanted, wasOn ? "Leave the paper's method" : "Use the paper as published");
}

void PaperSwitch::refresh() {
    const bool paper = usesPaperPreset(document().settings());
    QStringList kept;
    for (const Key key : paper ? additions() : std::vector<Key>()) {
        kept << qText(setting(key).label);
    }
    box_->setCheckState(!paper ? Qt::Unchecked : kept.isEmpty() ? Qt::Checked : Qt::PartiallyChecked);
    note_->setText(symbolHtml("Not as in the paper: " + kept.join(", ") + "."));
    note_->setVisible(!kept.isEmpty());
}

} // namespace dl
