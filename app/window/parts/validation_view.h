#pragma once

#include "app/window/context.h"
#include "core/design/findings/model_test.h"

class QLabel;
class QPushButton;

namespace dl {

class DataPlot;
class SettingsForm;

/// Chooses the validation data, and shows the model's free run on them.
class ValidationView : public QWidget {
    Q_OBJECT

public:
    explicit ValidationView(Context context);

    void present(const std::optional<ModelTest>& test);

private:
    void chooseFile();
    void takeEdit(const QString& name, const QString& text);

    Context context_;
    QLabel* source_;
    QPushButton* file_;
    QPushButton* remove_;
    SettingsForm* form_;
    DataPlot* plot_;
};

} // namespace dl
