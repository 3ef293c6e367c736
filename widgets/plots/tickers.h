// Ticks that are spaced by the room that their axis has.
#pragma once

#include <qcustomplot.h>

namespace dl {

QSharedPointer<QCPAxisTicker> linearTicker(const QCPAxis* axis);
QSharedPointer<QCPAxisTicker> logarithmicTicker(const QCPAxis* axis);

/// For an axis in steps: it is labelled in seconds where `period` is not 0, and not at all before step 0.
QSharedPointer<QCPAxisTicker> timeTicker(const QCPAxis* axis, double period);

} // namespace dl
