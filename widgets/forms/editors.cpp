#include "widgets/forms/editors.h"

#include "core/base/text.h"
#include "widgets/forms/banded_slider.h"
#include "widgets/look/symbol_text.h"

#include <QCheckBox>
#include <QComboBox>
#include <QHBoxLayout>
#include <QKeyEvent>
#include <QLineEdit>
#include <QPlainTextEdit>

#include <QSpinBox>

namespace dl {
namespace {

/// A plain line edit, because a spin box would round, clamp and localise numbers without a word.
class TextEditor : public Editor {
public:
    explicit TextEditor(const Setting& setting)
        : single_(setting.kind == Kind::Number || setting.kind == Kind::Count) {
        line_->setObjectName(qText(setting.name));
        line_->setMinimumWidth(1);
        hold({line_});
        connect(line_, &QLineEdit::editingFinished, this, &TextEditor::commit);
    }

    void present(const Shown& shown) override {
        line_->setPlaceholderText(shown.inForce.isEmpty() ? "auto" : "auto: " + shown.inForce);
        if (!line_->isModified() && line_->text() != shown.text) {
            line_->setText(shown.text);
            line_->setCursorPosition(0);
        }
    }

protected:
    bool eventFilter(QObject* watched, QEvent* event) override {
        if (watched == line_ && event->type() == QEvent::ShortcutOverride &&
            belongsToWindow(*static_cast<QKeyEvent*>(event))) {
            commit();
            return true;
        }
        return Editor::eventFilter(watched, event);
    }

    QLineEdit* line() const { return line_; }

private:
    /// Keys that a line edit would otherwise keep for itself.
    bool belongsToWindow(const QKeyEvent& key) const {
        if (key.key() == Qt::Key_Space) {
            return single_;
        }
        const bool history = key.key() == Qt::Key_Z || key.key() == Qt::Key_Y;
        const bool command = key.key() == Qt::Key_S || key.key() == Qt::Key_E || key.key() == Qt::Key_D ||
                             key.key() == Qt::Key_R;
        return key.modifiers().testFlag(Qt::ControlModifier) &&
               (command || (history && !line_->isModified()));
    }

    void commit() {
        if (line_->isModified()) {
            line_->setModified(false);
            emit edited(line_->text().trimmed(), Gesture::None);
        }
    }

    QLineEdit* line_ = new QLineEdit;
    bool single_;
};

/// For a line that is too much work to type again.
class FormulaEditor : public TextEditor {
public:
    explicit FormulaEditor(const Setting& setting) : TextEditor(setting) { setFocusProxy(line()); }

    void present(const Shown& shown) override {
        if (std::exchange(inForce_, shown.text) != shown.text) {
            refused_.reset();
        }
        TextEditor::present({refused_.value_or(shown.text), {}});
        line()->setPlaceholderText({});
    }

    void keepRefused(const QString& text, std::size_t offset, std::size_t length) override {
        const auto positionAt = [bytes = text.toUtf8()](std::size_t byte) {
            return static_cast<int>(QString::fromUtf8(bytes.left(static_cast<qsizetype>(byte))).size());
        };
        refused_ = text;
        line()->setText(text);
        line()->setSelection(positionAt(offset), positionAt(offset + length) - positionAt(offset));
        connect(
            line(), &QLineEdit::textEdited, this, [this] { refused_.reset(); }, Qt::SingleShotConnection);
    }

private:
    QString inForce_;
    std::optional<QString> refused_;
};

class SliderEditor : public TextEditor {
public:
    SliderEditor(const Setting& setting, bool logarithmic)
        : TextEditor(setting), range_(setting.range), logarithmic_(logarithmic) {
        slider_->setObjectName(qText(setting.name) + ".slider");
        slider_->setRange(0, kNotches);
        slider_->setSingleStep(kNotches / 100);
        slider_->setPageStep(kNotches / 10);
        hold({slider_, line()});
        static_cast<QHBoxLayout*>(layout())->setStretch(0, 3);
        static_cast<QHBoxLayout*>(layout())->setStretch(1, 2);
        connect(slider_, &QSlider::sliderPressed, this, [this] { gesture_ = newGesture(); });
        connect(slider_, &QSlider::valueChanged, this, [this](int notch) {
            const double value = valueAt(static_cast<double>(notch) / kNotches);
            // As many digits as tell two notches apart.
            const int digits =
                std::clamp(3 + static_cast<int>(std::log10(1 + std::abs(value) / range_.width())), 3, 15);
            emit edited(qNumber(value, digits), slider_->isSliderDown() ? gesture_ : Gesture::None);
        });
    }

    void present(const Shown& shown) override {
        TextEditor::present(shown);
        value_ = parseNumber((shown.text.isEmpty() ? shown.inForce : shown.text).toStdString())
                     .value_or(range_.lower);
        placeHandle();
    }

    void setSliderRange(Interval range) override {
        // The scale must not shift under a hand that is dragging.
        if (!slider_->isSliderDown() && range.width() > 0) {
            range_ = range;
            placeHandle();
        }
    }

    void setVerdicts(const std::function<Verdict(double)>& verdictAt) override {
        std::vector<Verdict> verdicts(verdictAt ? 100 : 0);
        for (std::size_t cell = 0; cell < verdicts.size(); ++cell) {
            verdicts[cell] =
                verdictAt(valueAt((static_cast<double>(cell) + 0.5) / static_cast<double>(verdicts.size())));
        }
        slider_->setMinimumHeight(slider_->sizeHint().height() + 10);
        slider_->setVerdicts(std::move(verdicts));
    }

private:
    static constexpr int kNotches = 500;

    double valueAt(double share) const {
        return logarithmic_ ? range_.lower * std::pow(range_.upper / range_.lower, share) : range_.at(share);
    }

    void placeHandle() {
        const double value = range_.clamp(value_);
        const double share = logarithmic_
                                 ? std::log(value / range_.lower) / std::log(range_.upper / range_.lower)
                                 : (value - range_.lower) / range_.width();
        if (!slider_->isSliderDown()) {
            const QSignalBlocker quiet(slider_);
            slider_->setValue(qRound(kNotches * share));
        }
    }

    BandedSlider* slider_ = new BandedSlider;
    Interval range_;
    bool logarithmic_;
    double value_ = 0;
    Gesture gesture_ = Gesture::None;
};

class MenuEditor : public Editor {
public:
    explicit MenuEditor(const Setting& setting) {
        menu_->setObjectName(qText(setting.name));
        menu_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
        menu_->setMinimumContentsLength(4);
        hold({menu_});
        std::vector<MenuEntry> entries;
        for (const std::string& choice : setting.choices) {
            entries.push_back({qText(choice), qText(choice)});
        }
        MenuEditor::setMenu(
            setting.kind == Kind::Flag ? std::vector<MenuEntry>{{"on", "true"}, {"off", "false"}} : entries);
        connect(menu_, &QComboBox::activated, this,
                [this] { emit edited(menu_->currentData().toString(), Gesture::None); });
    }

    void present(const Shown& shown) override {
        menu_->setCurrentIndex(menu_->findData(shown.text.isEmpty() ? shown.inForce : shown.text));
    }

    void setMenu(const std::vector<MenuEntry>& entries) override {
        if (entries != entries_) {
            entries_ = entries;
            menu_->clear();
            for (const MenuEntry& entry : entries) {
                menu_->addItem(entry.label, entry.text);
            }
        }
    }

private:
    QComboBox* menu_ = new QComboBox;
    std::vector<MenuEntry> entries_;
};

class CheckEditor : public Editor {
public:
    explicit CheckEditor(const Setting& setting) {
        box_->setObjectName(qText(setting.name));
        hold({box_});
        connect(box_, &QCheckBox::clicked, this,
                [this](bool on) { emit edited(on ? "true" : "false", Gesture::None); });
    }

    void present(const Shown& shown) override {
        box_->setChecked(shown.text == "true");
        box_->setText(box_->isChecked() ? "on" : "off");
    }

private:
    QCheckBox* box_ = new QCheckBox;
};

class StepperEditor : public Editor {
public:
    explicit StepperEditor(const Setting& setting) {
        box_->setObjectName(qText(setting.name));
        box_->setLocale(QLocale::c());
        box_->setRange(static_cast<int>(setting.range.lower), static_cast<int>(setting.range.upper));
        box_->setKeyboardTracking(false);
        hold({box_});
        connect(box_, &QSpinBox::valueChanged, this,
                [this](int value) { emit edited(QString::number(value), Gesture::None); });
    }

    void present(const Shown& shown) override {
        if (const QSignalBlocker quiet(box_); box_->value() != shown.text.toInt()) {
            box_->setValue(shown.text.toInt());
        }
    }

private:
    QSpinBox* box_ = new QSpinBox;
};

/// Takes its text when the focus leaves, or on Ctrl+Enter.
class LinesEditor : public Editor {
public:
    explicit LinesEditor(const Setting& setting) {
        lines_->setObjectName(qText(setting.name));
        lines_->setTabChangesFocus(true);
        lines_->setFixedHeight(5 * fontMetrics().height());
        lines_->setToolTip("Applied when you leave the field, or with Ctrl+Enter.");
        hold({lines_});
    }

    void present(const Shown& shown) override {
        lines_->setPlaceholderText(shown.inForce);
        if (!lines_->document()->isModified() && lines_->toPlainText() != shown.text) {
            lines_->setPlainText(shown.text);
        }
    }

protected:
    bool eventFilter(QObject* watched, QEvent* event) override {
        const bool entered = event->type() == QEvent::KeyPress &&
                             static_cast<QKeyEvent*>(event)->keyCombination() == (Qt::CTRL | Qt::Key_Return);
        if ((entered || event->type() == QEvent::FocusOut) && lines_->document()->isModified()) {
            lines_->document()->setModified(false);
            emit edited(lines_->toPlainText().trimmed(), Gesture::None);
        }
        return entered || Editor::eventFilter(watched, event);
    }

private:
    QPlainTextEdit* lines_ = new QPlainTextEdit;
};

} // namespace

Gesture newGesture() {
    static int latest = 0;
    return static_cast<Gesture>(++latest);
}

void Editor::hold(std::initializer_list<QWidget*> controls) {
    delete layout();
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(0, 0, 0, 0);
    for (QWidget* control : controls) {
        row->addWidget(control);
        control->installEventFilter(this);
        control->setFocusPolicy(qobject_cast<QCheckBox*>(control) != nullptr ? Qt::TabFocus
                                                                             : Qt::StrongFocus);
    }
}

bool Editor::eventFilter(QObject* watched, QEvent* event) {
    const bool unfocusedWheel = event->type() == QEvent::Wheel && !static_cast<QWidget*>(watched)->hasFocus();
    if (unfocusedWheel) {
        event->ignore();
    }
    return unfocusedWheel;
}

Editor* makeEditor(const Setting& setting, EditorStyle style) {
    switch (style) {
    case EditorStyle::Slider:
    case EditorStyle::LogSlider:
        return new SliderEditor(setting, style == EditorStyle::LogSlider);
    case EditorStyle::Stepper:
        return new StepperEditor(setting);
    case EditorStyle::Lines:
        return new LinesEditor(setting);
    case EditorStyle::Formula:
        return new FormulaEditor(setting);
    case EditorStyle::Menu:
        return new MenuEditor(setting);
    case EditorStyle::Usual:
        break;
    }
    if (setting.kind == Kind::Flag && !setting.allowsAutomatic()) {
        return new CheckEditor(setting);
    }
    return setting.kind == Kind::Flag || setting.kind == Kind::Choice
               ? static_cast<Editor*>(new MenuEditor(setting))
               : new TextEditor(setting);
}

} // namespace dl
