#pragma once

#include <memory>

namespace dl {

/// Owns an object of any class derived from Base, and is copied as a value, by Base::clone().
template <class Base>
class Cloned {
public:
    explicit Cloned(std::unique_ptr<Base> held) : held_(std::move(held)) {}
    explicit Cloned(const Base& original) : held_(original.clone()) {}
    Cloned(const Cloned& other) : held_(other.held_->clone()) {}
    Cloned(Cloned&&) noexcept = default;
    Cloned& operator=(const Cloned& other) { return *this = Cloned(other); }
    Cloned& operator=(Cloned&&) noexcept = default;
    ~Cloned() = default;

    Base* operator->() { return held_.get(); }
    const Base* operator->() const { return held_.get(); }
    const Base& operator*() const { return *held_; }

private:
    std::unique_ptr<Base> held_;
};

} // namespace dl
