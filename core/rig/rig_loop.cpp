#include "core/rig/rig_loop.h"

#include "core/base/text.h"

namespace dl {
namespace {

template <class Item>
void moveToEnd(std::vector<Item>& from, std::vector<Item>& to) {
    std::ranges::move(from, std::back_inserter(to));
    from.clear();
}

std::string safeInputSentences(SafeInputFate fate, double input, const Protocol& protocol) {
    const std::string value = roundedText(input, 6);
    const std::string remedy = " " + std::string(protocol.remedy);
    switch (fate) {
    case SafeInputFate::Confirmed:
        return "The device confirmed the safe input " + value + ".";
    case SafeInputFate::Sent:
        return "The safe input " + value + " was sent. This device does not report whether it took it.";
    case SafeInputFate::Unconfirmed:
        return "WARNING: THE RIG MAY STILL BE ON. The device did not confirm the safe input " + value +
               " within " + roundedText(kConfirmationSeconds) + " s." + remedy;
    default:
        return "WARNING: THE RIG MAY STILL BE ON. The safe input could not be sent." + remedy;
    }
}

std::string boardStopSentences(SafeInputFate fate) {
    return fate == SafeInputFate::Confirmed ? "The board confirmed that it applies its safe input."
                                            : "WARNING: THE RIG MAY STILL BE ON. The board did not confirm "
                                              "that its controller has stopped. "
                                              "Switch the actuator off.";
}

} // namespace

void RigLoop::arm(RigOrder order, double now) {
    if (task() != nullptr) {
        endTask({StopCause::User, ""});
    } else if (order.needsArmed) {
        news_.ended.push_back({order.task, {StopCause::User, ""}});
        return;
    } else {
        link_.prepare();
    }
    waitingStop_.reset();
    order_ = std::move(order);
    sides_ =
        order_.safety.actuator.twoSided && protocol_.drivesOpposingActuators ? Sides::Opposing : Sides::One;
    link_.setSides(sides_);
    link_.setTimeout(order_.safety.timeout);
    actuator_.restart(std::isnan(input_) ? std::nullopt : std::optional(input_));
    const double periodBefore = link_.keptPeriod();
    link_.keepPeriod(order_.period.value_or(task()->expectedPeriod() > 0 ? task()->expectedPeriod() : 1));
    if (link_.keptPeriod() != periodBefore) {
        past_.clear();
        rate_ = {};
    }
    tracked_.reset();
    misfit_.clear();
    status_ = {task()->activity(), status_.orders + 1, status_.channels};
    heardAt_ = now;
    offRate_ = 0;
    warnedOfRate_ = false;
}

void RigLoop::changeSafety(const Safety& safety) {
    if (task() != nullptr) {
        order_.safety = safety;
        link_.setTimeout(safety.timeout);
    }
}

void RigLoop::stop(RigStop why) {
    if (task() != nullptr || hasOnBoardController() || unsafe_) {
        endTask(makeSafe(std::move(why)));
    } else {
        waitingStop_ = std::move(why);
    }
}

void RigLoop::startOnBoardController() {
    if (hasOnBoardController()) {
        link_.startOnBoardController();
    }
}

void RigLoop::awaitOnBoardController() {
    Arrival heard;
    try {
        link_.awaitOnBoardController(heard);
    } catch (const LinkLost&) {
        // What it has told until then still counts.
    }
    moveToEnd(heard.remarks, news_.remarks);
}

RigStop RigLoop::close(RigStop why) {
    if (waitingStop_) {
        awaitOnBoardController();
        if (hasOnBoardController()) {
            return makeSafe(std::move(why));
        }
        why.reason += tick_ == 0 ? " Your stop was not sent, since the rig was not armed." : "";
    }
    if (task() == nullptr) {
        if (!unsafe_ && link_.onBoardController() == OnBoardController::Running) {
            why.reason += " The board's own controller was not stopped.";
        }
        return unsafe_ ? makeSafe(std::move(why)) : why;
    }
    why = makeSafe(std::move(why));
    endTask(why);
    return why;
}

RigStop RigLoop::makeSafe(RigStop why) {
    waitingStop_.reset();
    input_ = order_.safety.safeInput;
    secondHeater_ = secondHeater_ ? std::optional(0.0) : std::nullopt;
    Arrival heard;
    try {
        why.safeInput = link_.makeSafe(input_, rate_.period().value_or(0), heard);
    } catch (const std::exception&) {
        why.safeInput = SafeInputFate::NotSent;
    }
    if (why.cause == StopCause::Disconnected && why.safeInput != SafeInputFate::Confirmed) {
        why.safeInput = SafeInputFate::NotSent;
    }
    // The board may have tripped on the very last input.
    if (why.cause == StopCause::Completed && heard.alarm && heard.alarm->cause == StopCause::Trip) {
        why = {StopCause::Trip, heard.alarm->reason, why.safeInput};
    }
    moveToEnd(heard.remarks, news_.remarks);
    if (hasOnBoardController()) {
        why.reason += " " + boardStopSentences(*why.safeInput);
        // Answers to later readings would stop it again as soon as it is started.
        input_ = NAN;
    } else if (protocol_.isSimulated() && why.isUnsafe()) {
        // A model that has failed leaves nothing on.
        why.safeInput.reset();
    } else {
        why.reason += " " + safeInputSentences(*why.safeInput, input_, protocol_);
    }
    unsafe_ = why.isUnsafe();
    return why;
}

void RigLoop::endTask(RigStop why) {
    try {
        if (const std::shared_ptr<SampleLog> log = std::move(order_.log)) {
            log->close(link_.keptPeriod());
        }
    } catch (const std::exception& fault) {
        news_.warnings.push_back(std::string(fault.what()) +
                                 " It keeps the times at which the samples arrived.");
    }
    news_.ended.push_back({std::move(order_.task), std::move(why)});
    status_.activity = Activity::Watching;
}

void RigLoop::take(const Arrival& arrival, double now) {
    std::ranges::copy(arrival.remarks, std::back_inserter(news_.remarks));
    if (arrival.alarm && task() != nullptr) {
        stop(*arrival.alarm);
        return;
    }
    if (hasOnBoardController() && task() != nullptr) {
        stop({StopCause::Fault,
              "The board runs an exported controller, and takes no inputs from the computer. "
              "To record or drive this rig, load the sketch directloop_line."});
    }
    if (hasOnBoardController() && waitingStop_) {
        stop(*waitingStop_);
    }
    const std::vector<State> lines = usable(arrival.readings);
    if (lines.empty()) {
        checkSilence(now);
        return;
    }
    try {
        if (task() != nullptr) {
            serve(lines, now);
        } else {
            if (!std::isnan(input_)) {
                link_.send(input_);
            }
            note(lines, input_, now, nullptr);
        }
    } catch (const LinkLost&) {
        throw;
    } catch (const std::exception& fault) {
        if (task() == nullptr) {
            news_.warnings.emplace_back(fault.what());
        } else {
            stop({StopCause::Fault, fault.what()});
        }
    }
    heardAt_ = now;
}

std::vector<State> RigLoop::usable(std::span<const State> lines) {
    // Lines with another number of values are damaged, unless the device keeps to it while no task depends on
    // it.
    constexpr std::size_t kMostOddLines = 3;
    std::vector<State> kept;
    for (const State& line : lines) {
        const bool bound = task() != nullptr && tracked_;
        const bool usual = line.size() == status_.channels.size();
        oddLines_ = usual ? 0 : oddLines_ + 1;
        const bool mayChange = !bound && (tick_ <= kMostOddLines || oddLines_ > kMostOddLines);
        if ((usual || mayChange) && (task() == nullptr || bound || bindTask(line.size()))) {
            if (!usual) {
                status_.channels = protocol_.channelNames(line.size());
                past_.clear();
                kept.clear();
            }
            kept.push_back(line);
        } else {
            Texts values;
            std::ranges::transform(line, std::back_inserter(values),
                                   [](double value) { return roundedText(value, 6); });
            news_.remarks.push_back(join(values, ","));
        }
    }
    return kept;
}

bool RigLoop::bindTask(std::size_t width) {
    const Texts channels = protocol_.channelNames(width);
    const bool fits = task()->bind(channels).has_value();
    misfit_ =
        fits ? "" : "The rig sends " + join(channels, ", ") + ", but this needs " + task()->needs() + ".";
    return fits;
}

std::optional<RigStop> RigLoop::dangerIn(const State& readings) const {
    // No sensor reads this much, and squares of more would overflow in the controller.
    constexpr double kAbsurd = 1e30;
    for (std::size_t channel = 0; channel < readings.size(); ++channel) {
        if (!(std::abs(readings[channel]) < kAbsurd) && !task()->canDoWithout(channel)) {
            return RigStop{StopCause::NotFinite, "The reading of " + status_.channels[channel] +
                                                     " is not finite, or far too large. Check the sensor."};
        }
    }
    const Interval trip = order_.safety.trip;
    // A second heater that is on must not get too hot either.
    const bool secondIsHot = secondHeater_ > 0.0 && readings.back() > trip.upper;
    const std::size_t watched = secondIsHot ? readings.size() - 1 : *tracked_;
    const double value = readings[watched];
    if (trip.contains(value)) {
        return std::nullopt;
    }
    return RigStop{StopCause::Trip, "Tripped: " + status_.channels[watched] + " read " +
                                        roundedText(value, 6) +
                                        (value > trip.upper ? ", above rig.max, " : ", below rig.min, ") +
                                        roundedText(trip.clamp(value), 6) + "."};
}

void RigLoop::serve(std::span<const State> lines, double now) {
    if (!tracked_) {
        // What waited from before the task is none of its business.
        lines = lines.last(1);
        tracked_ = task()->bind(status_.channels);
        task()->begin(std::vector(past_.begin(), past_.end()));
        secondHeater_ = task()->secondHeater();
    }
    const double before = input_;
    std::optional<RigStop> end;
    for (const State& line : lines) {
        end = end ? end : dangerIn(line);
    }
    if (!end) {
        for (const State& line : lines.first(lines.size() - 1)) {
            task()->passOver({line, before});
        }
        const double wanted = task()->answer(lines.back());
        end = task()->ending();
        if (std::optional<std::string> lost = task()->lostResponse()) {
            if (order_.safety.noResponse == NoResponseChoice::Warn) {
                news_.warnings.push_back(std::move(*lost));
            } else {
                end = {StopCause::NoResponse, std::move(*lost)};
            }
        }
        if (!std::isfinite(wanted)) {
            end = {StopCause::Diverged, "The controller's input is no longer a finite number."};
        } else if (!end || end->cause == StopCause::Completed) {
            try {
                send(wanted);
            } catch (const LinkLost&) {
                // The reading came, even if its answer could not go.
                note(lines, before, now, order_.log.get());
                throw;
            }
        }
    }
    if (end && end->cause != StopCause::Completed) {
        // Safety first, and then the disk.
        const std::shared_ptr<RigTask> ended = order_.task;
        const std::shared_ptr<SampleLog> log = std::move(order_.log);
        stop(*end);
        note(lines, before, now, log.get());
        ended->afterAnswer(news_);
        if (log) {
            log->close(link_.keptPeriod());
        }
        return;
    }
    note(lines, before, now, order_.log.get());
    task()->afterAnswer(news_);
    checkRate();
    if (end) {
        stop(*end);
    }
}

void RigLoop::send(double wanted) {
    const Safety& safety = order_.safety;
    // Only the safe input may lie outside the limits.
    const bool direct = task()->activity() == Activity::Running || !safety.inputLimits.contains(wanted);
    input_ = sendable(direct ? wanted : actuator_.apply(wanted, safety.actuator, safety.inputLimits));
    actuator_.noteApplied(input_);
    secondHeater_ = task()->secondHeater();
    // What has no end would else fill the disk with samples that nobody can follow.
    const bool ends = task()->activity() == Activity::Recording || task()->periodsLeft();
    link_.setPace(ends ? Pace::Fastest : Pace::Watchable);
    link_.send(input_);
    link_.sendSecondHeater(secondHeater_.value_or(0));
}

double RigLoop::sendable(double wanted) const {
    // The safe input may lie outside the limits, and arming starts from it.
    return wanted == order_.safety.safeInput ? wanted : link_.sendable(wanted, order_.safety.inputLimits);
}

void RigLoop::note(std::span<const State> lines, double inputBefore, double now, SampleLog* log) {
    constexpr std::size_t kLongestPast = 1000;
    const std::size_t lost = rate_.take(lines.size(), now, link_.keptPeriod());
    if (task() != nullptr || log != nullptr) {
        status_.missed += status_.samples > 0 ? lost + lines.size() - 1 : 0;
        status_.samples += lines.size();
    }
    tick_ += lost;
    const double spacing =
        std::min(rate_.period().value_or(0), (now - heardAt_) / static_cast<double>(lines.size()));
    for (std::size_t later = lines.size(); const State& line : lines) {
        --later;
        const RigSample& sample = news_.samples.emplace_back(
            RigSample{tick_++, (now - static_cast<double>(later) * spacing) * speed_, line,
                      later == 0 ? input_ : inputBefore, secondHeater_, sides_});
        if (std::isnan(sample.input) || !(length(line, Norm::Euclidean) < 1e30)) {
            past_.clear();
        } else {
            past_.push_back({line, sample.input});
        }
        if (past_.size() > kLongestPast) {
            past_.pop_front();
        }
        if (log != nullptr) {
            log->add(sample);
        }
    }
}

void RigLoop::checkSilence(double now) {
    constexpr double kLeastTimeout = 2;
    constexpr double kUnknownRate = 10;
    // A board may start again when its port opens.
    constexpr double kFirstReading = 4;
    if (task() == nullptr) {
        return;
    }
    // Any other link times its answers itself, and will never come to send other readings.
    if (protocol_.port != PortKind::Serial) {
        if (!misfit_.empty()) {
            stop({StopCause::Fault, misfit_});
        }
        return;
    }
    const double kept = link_.keptPeriod();
    const double period =
        kept > 0 ? kept : std::max(rate_.period().value_or(0), task()->expectedPeriod() / speed_);
    const bool rateKnown = kept > 0 || rate_.isSettled() || task()->expectedPeriod() > 0;
    const double timeout =
        order_.safety.timeout.value_or(std::max(rateKnown ? kLeastTimeout : kUnknownRate, 5 * period));
    // A board that is only asked once a period is not silent in between.
    const double allowed = std::max(timeout + kept, tick_ == 0 ? kFirstReading : 0);
    if (now - heardAt_ > allowed) {
        const std::string advice = !misfit_.empty() ? " " + misfit_
                                   : tick_ == 0     ? " " + link_.adviceOnSilence()
                                                    : "";
        stop({StopCause::Silence, "Silence: no reading came for " + roundedText(allowed) + " s." + advice});
    }
}

void RigLoop::checkRate() {
    constexpr std::size_t kLasting = 10;
    const double expected = task()->expectedPeriod();
    if (warnedOfRate_ || expected == 0 || !rate_.isSettled()) {
        return;
    }
    const std::optional<std::string> warning = otherRateWarning(*rate_.period() * speed_, expected);
    offRate_ = warning ? offRate_ + 1 : 0;
    if (offRate_ >= kLasting) {
        warnedOfRate_ = true;
        news_.warnings.push_back(*warning);
        task()->noteOtherRate(news_.warnings.back());
    }
}

RigStatus RigLoop::status() const {
    RigStatus status = status_;
    status.onBoard = link_.onBoardController();
    if (const std::optional<double> period = link_.keptPeriod() > 0 ? link_.keptPeriod() : rate_.period()) {
        status.period = *period * speed_;
        if (const auto left = task() != nullptr ? task()->periodsLeft() : std::nullopt;
            left && !protocol_.isSimulated()) {
            status.secondsLeft = static_cast<double>(*left) * *period;
        }
    }
    return status;
}

void RigLoop::handNewsTo(RigNews& news) {
    // A device that babbles must not fill the memory of a window that is busy.
    constexpr std::size_t kMostRemarks = 200;
    moveToEnd(news_.steps, news.steps);
    moveToEnd(news_.warnings, news.warnings);
    moveToEnd(news_.samples, news.samples);
    moveToEnd(news_.remarks, news.remarks);
    moveToEnd(news_.ended, news.ended);
    news.remarks.resize(std::min(news.remarks.size(), kMostRemarks));
}

} // namespace dl
