#pragma once

#include "app/window/context.h"
#include "core/model/small_signal.h"

class QLabel;
class QPushButton;

namespace dl {

/// The identified model as G(s), with a button that copies it for other programs. Where the controller needed
/// no such model, a button fits one for this purpose alone.
class TransferRow : public QWidget {
    Q_OBJECT

public:
    explicit TransferRow(const Context& context);

    void present();

private:
    void fitModel();
    void presentModel();

    Context context_;
    QLabel* formula_;
    QPushButton* fit_;
    QPushButton* copy_;
    std::shared_ptr<const TrainingData> data_;
    std::size_t sensor_ = 0;
    std::shared_ptr<const Identification> fitted_; ///< by the button
    Job fitJob_;
    TransferFunction transfer_;
};

} // namespace dl
