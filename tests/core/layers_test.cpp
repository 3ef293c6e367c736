#include "tests/support/scenarios.h"

#include <QDirIterator>
#include <QRegularExpression>

namespace dl::test {

class LayersTest : public QObject {
    Q_OBJECT

    const QDir root_{sourcePath("").c_str()};
    QStringList layers_; ///< from the lowest
    QStringList files_;

    QString textOf(const QString& path) const { return readText(root_.filePath(path).toStdString()).c_str(); }

    /// The few files at the top of `app` lie below its folders, except for the one that joins those.
    qsizetype layerOf(const QString& path) const {
        const auto found =
            std::ranges::find_if(layers_, [&](const QString& layer) { return path.startsWith(layer + "/"); });
        return found != layers_.end()                            ? found - layers_.begin()
               : path == "app/main.cpp"                          ? layers_.size()
               : path.count('/') == 1 && path.startsWith("app/") ? layers_.indexOf("app/rig")
                                                                 : -1;
    }

private slots:
    void initTestCase() {
        const QString table =
            textOf("docs/architecture.md").section("## The layers", 1).section("\n## ", 0, 0);
        for (const QRegularExpressionMatch& row :
             QRegularExpression("\n\\| `([\\w/]+)` \\|").globalMatch(table)) {
            layers_ << row.captured(1);
        }
        for (const char* top : {"core", "plants", "widgets", "app"}) {
            for (QDirIterator file(root_.filePath(top), {"*.h", "*.cpp"}, QDir::Files,
                                   QDirIterator::Subdirectories);
                 file.hasNext();) {
                files_ << root_.relativeFilePath(file.next());
            }
        }
        QVERIFY(layers_.size() > 20 && files_.size() > 500);
    }

    void eachFolderUsesOnlyLowerLayers() {
        const QRegularExpression own("#include \"((?:core|plants|widgets|app)/[^\"]+)\"");
        for (const QString& file : files_) {
            QVERIFY2(layerOf(file) >= 0, qPrintable(file + " is in no layer"));
            const QString text = textOf(file);
            for (const QRegularExpressionMatch& used : own.globalMatch(text)) {
                QVERIFY2(layerOf(used.captured(1)) <= layerOf(file),
                         qPrintable(file + " uses " + used.captured(1)));
            }
            QVERIFY2(layerOf(file) > layers_.indexOf("app/library") || !text.contains("#include <Q"),
                     qPrintable(file + " uses Qt"));
        }
    }

    void theMethodRestsOnNumericsAlone() {
        QCOMPARE(layers_.first(4),
                 (QStringList{"core/platform", "core/base", "core/numeric", "core/method"}));
    }

    void theMapOfThePaperNamesFilesThatExist() {
        int named = 0;
        for (const QRegularExpressionMatch& row :
             QRegularExpression("\\| `(\\d\\w+\\.h)` \\|").globalMatch(textOf("docs/architecture.md"))) {
            QVERIFY2(files_.contains("core/method/" + row.captured(1)), qPrintable(row.captured(1)));
            ++named;
        }
        QVERIFY(named >= 10);
    }

    void noFolderIsCrowded() {
        constexpr int kMostFiles = 32;
        QMap<QString, int> counts;
        for (const QString& file : files_) {
            const QString folder = file.section('/', 0, -2);
            QVERIFY2(++counts[folder] <= kMostFiles, qPrintable(folder));
        }
    }
};

DL_TEST_SUITE(LayersTest)

} // namespace dl::test

#include "layers_test.moc"
