#pragma once

#include <QTemporaryDir>

#include <locale>

namespace dl::test {

/// While it lives, C and C++ both write 1.234,5. Throws when that cannot be brought about.
class GermanLocale {
public:
    GermanLocale();
    ~GermanLocale();
    Q_DISABLE_COPY_MOVE(GermanLocale)

private:
    QTemporaryDir folder_;
    std::string ofC_;
    std::locale ofStreams_;
};

} // namespace dl::test
