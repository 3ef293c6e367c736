#include "tests/support/german_locale.h"

#include <QProcess>

#include <clocale>
#include <sstream>

namespace dl::test {

GermanLocale::GermanLocale() : ofC_(std::setlocale(LC_ALL, nullptr)) {
    // Compiled here, since few machines have it installed.
    QProcess::execute("localedef", {"-i", "de_DE", "-f", "UTF-8", folder_.filePath("de_DE.UTF-8")});
    qputenv("LOCPATH", QFile::encodeName(folder_.path()));
    std::locale::global(std::locale("de_DE.UTF-8"));
    if (std::to_string(0.5) != "0,500000" || (std::ostringstream() << 1234.5).str() != "1.234,5") {
        throw std::runtime_error("The German locale did not take effect");
    }
}

GermanLocale::~GermanLocale() {
    qunsetenv("LOCPATH");
    std::locale::global(ofStreams_);
    std::setlocale(LC_ALL, ofC_.c_str());
}

} // namespace dl::test
