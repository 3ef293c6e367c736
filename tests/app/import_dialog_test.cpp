#include "tests/app/user.h"

#include "widgets/look/symbol_text.h"

namespace dl::test {

class ImportDialogTest : public QObject {
    Q_OBJECT

private slots:
    void swappedRolesAreMendedWithOneClick() {
        User user;
        user.drop(sourcePath("tests/data/clean.csv").c_str());
        QVERIFY_THROWS_EXCEPTION(std::exception, user.find("Use the other input"));
        user.choose("role 3", "input");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("role advice"), "may be swapped");
        user.click("Use the other input");
        user.settle();
        user.click("Use these data");
        user.settle();
        QCOMPARE(user.session().settings.text(Key::DataInput), "heater");
        QCOMPARE(user.session().settings.texts(Key::DataStates), Texts{"temp"});
    }

    void aSecondFileSuppliesTheInput() {
        User user;
        const TrainingData data = *studyOf({"plant.name=tank", "data.samples=300"})->data;
        for (const Signal& signal : {data.input, data.states[0]}) {
            std::string lines;
            for (const double value : signal.values) {
                lines += std::to_string(value) + '\n';
            }
            writeText(user.path(qText(signal.name + ".txt")).toStdString(), lines);
        }
        user.drop(user.path("level.txt"));
        DL_VERIFY_CONTAINS(user.read("import fault"), "need an input and a state");
        user.willName(user.path("pump.txt"));
        user.click("Add a file…");
        user.settle();
        DL_VERIFY_CONTAINS(user.read("import summary"), "side by side");
        QCOMPARE(user.find<QComboBox>("role 2").currentText(), "input");
        user.click("Use these data");
        user.settle();
        QCOMPARE(user.session().simulation.study().data->states.at(0).name, "level");
    }
};

DL_TEST_SUITE(ImportDialogTest)

} // namespace dl::test

#include "import_dialog_test.moc"
