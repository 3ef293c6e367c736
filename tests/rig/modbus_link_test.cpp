// The protocol modbus, against a server on loopback that can be slow, refuse and hang up.
#include "core/rig/modbus/client.h"
#include "tests/rig/linked_rig.h"
#include "tests/rig/modbus_plc.h"

Q_DECLARE_METATYPE(dl::test::ModbusPlc::Manner)

namespace dl::test {

class ModbusLinkTest : public QObject {
    Q_OBJECT

    using Manner = ModbusPlc::Manner;

    static Texts plcSettings(const Texts& more = {}) {
        Texts all{"rig.input=holding:10:float32", "rig.readings=input:3:int16*0.01,input:4:int32-swapped",
                  "rig.heartbeat=holding:20:uint16", "rig.period=0.01", "rig.safe_input=7"};
        std::ranges::copy(more, std::back_inserter(all));
        return all;
    }
    static modbus::Register parsed(std::string_view text) {
        return modbus::parseRegister(text, Key::RigInput);
    }

private slots:
    void numbersHaveTheWordsThatTheProtocolGivesThem() {
        struct Case {
            const char* text;
            double value;
            modbus::Words words;
        };
        for (const Case& each :
             std::initializer_list<Case>{{"holding:10:float32", 123.5, {0x42F7, 0}},
                                         {"holding:0:float32-swapped*2", -3, {0, 0xBFC0}},
                                         {"input:3:int16*0.1", -0.3, {0xFFFD, 0}},
                                         {"input:65535:uint16", 65535, {0xFFFF, 0}},
                                         {"input:1:int32", -70000, {0xFFFE, 0xEE90}},
                                         {"input:1:uint32-swapped*-1", -4e9, {0x2800, 0xEE6B}}}) {
            const modbus::Register place = parsed(each.text);
            QCOMPARE(textOf(place), each.text);
            QCOMPARE(place.encode(each.value), each.words);
            QVERIFY(place.decode(each.words) == each.value);
        }
    }

    void anInputNeverWrapsOrPassesItsLimits() {
        Random random(1, RandomStream::Excitation);
        QCOMPARE(parsed("holding:0:int16").decode(parsed("holding:0:int16").encode(40000)), 32767);
        for (int round = 0; round < 2000; ++round) {
            const modbus::Register place{.type = static_cast<modbus::NumberType>(random.below(5)),
                                         .scale = random.uniform(0.01, 3)};
            const Interval limits{random.uniform(0, 40), random.uniform(50, 100)};
            const double wanted = random.uniform(-20, 120);
            const double sent = place.nearestWithin(wanted, limits);
            QVERIFY(limits.contains(sent) && place.decode(place.encode(sent)) == sent);
            DL_VERIFY_NEAR(sent, limits.clamp(wanted), place.scale);
        }
    }

    void badRegistersAreRefusedWithTheirCause() {
        for (const auto& [assignment, words] : std::initializer_list<std::pair<const char*, const char*>>{
                 {"rig.input=", "give the register that gets the input"},
                 {"rig.input=40011", "give the table, the address and the type"},
                 {"rig.input=coil:1:int16", "holding or input"},
                 {"rig.input=input:1:int16", "cannot be written"},
                 {"rig.input=holding:65535:float32", "from 0 to 65534"},
                 {"rig.input=holding:1:real", "the type must be"},
                 {"rig.input=holding:1:int16-swapped", "no words to swap"},
                 {"rig.input=holding:1:int16*0", "the scale"},
                 {"rig.readings=", "give from 1 to 8"},
                 {"rig.readings=holding:11:int16", "shares a register with the input"},
                 {"rig.heartbeat=holding:11:uint16", "shares a register with the input"},
                 {"rig.input=holding:1:int16*0.001", "holds only -32.768 to 32.767, not 100"},
                 {"rig.input=holding:1:int16*3", "cannot hold 500. The nearest value that it can is 501."},
                 {"rig.input=holding:1:int16*500", "no two values between"}}) {
            const Settings settings = settingsOf(plcSettings({assignment}));
            DL_VERIFY_CONTAINS(
                refusal([&] {
                    kModbusProtocol.requireCarries(settings, {.inputLimits = {0, 100}, .safeInput = 500});
                }),
                words);
        }
    }

    void addressesAreReadWithoutConnecting() {
        const auto parts = [](const char* text) {
            const modbus::ServerAddress server = modbus::parseServerAddress(text);
            return server.host + " " + server.port + " " + std::to_string(server.unit);
        };
        QCOMPARE(parts("plc"), "plc 502 1");
        QCOMPARE(parts("plc:1502/255"), "plc 1502 255");
        QCOMPARE(parts("[::1]:503/0"), "::1 503 0");
        for (const char* bad :
             {":502", "plc:0", "plc:x", "plc:502/250", "tcp://plc:502", "::1", "/dev/ttyACM0"}) {
            DL_VERIFY_CONTAINS(refusal([&] { parts(bad); }), bad);
        }
    }

    void itWritesOnlyWhileArmedAndReadsTheSafeInputBack() {
        ModbusPlc plc;
        LinkedRig rig(kModbusProtocol, plc.address() + "/9", plcSettings());
        rig.awaitSamples(3);
        QCOMPARE(rig.news.samples.back().readings[0], plc.temperature.load());
        QCOMPARE(rig.news.samples.back().readings[1], -70000);
        QVERIFY(plc.writes == 0 && plc.unit == 9);
        rig.hold(40);
        QTRY_VERIFY_WITH_TIMEOUT(plc.power == 40 && plc.heartbeat >= 3, 60'000);
        QCOMPARE(rig.stop().safeInput, SafeInputFate::Confirmed);
        const std::size_t writes = plc.writes;
        rig.awaitSamples(3);
        rig.close();
        QVERIFY(plc.power == 7 && plc.writes == writes);
    }

    void aFaultOfTheServerIsAStopWithItsCause_data() {
        QTest::addColumn<Manner>("manner");
        QTest::addColumn<QString>("outcome");
        QTest::addColumn<QString>("words");
        QTest::newRow("a late write") << Manner::LateOnce << "silence confirmed"
                                      << "did not answer the request to write";
        QTest::newRow("a write is held") << Manner::HoldsAWrite << "silence unconfirmed"
                                         << "did not answer the request to write";
        QTest::newRow("silent") << Manner::Silent << "silence unconfirmed"
                                << "within 1 s";
        QTest::newRow("refusing") << Manner::Refusing << "fault unconfirmed"
                                  << "with exception 4";
        QTest::newRow("hangs up once") << Manner::HangsUpOnce << "disconnected confirmed"
                                       << "was lost";
        QTest::newRow("gone") << Manner::Gone << "disconnected not-sent"
                              << "MAY STILL BE ON";
    }
    void aFaultOfTheServerIsAStopWithItsCause() {
        QFETCH(Manner, manner);
        QFETCH(QString, outcome);
        QFETCH(QString, words);
        ModbusPlc plc;
        LinkedRig rig(kModbusProtocol, plc.address(), plcSettings({"rig.timeout=1", "rig.heartbeat="}));
        rig.hold(40);
        QTRY_VERIFY_WITH_TIMEOUT(plc.power == 40, 60'000);
        plc.manner = manner;
        const RigStop stop = rig.awaitStop();
        QCOMPARE(std::string(nameOf(stop.cause)) + " " + std::string(nameOf(*stop.safeInput)),
                 outcome.toStdString());
        DL_VERIFY_CONTAINS(stop.reason.c_str(), words);
        QCOMPARE(plc.power.load(), stop.isUnsafe() && manner != Manner::HoldsAWrite ? 40 : 7);
        plc.manner = Manner::Prompt;
        QTRY_VERIFY_WITH_TIMEOUT(plc.power == 7, 60'000);
        // The write that was held may still arrive.
        QVERIFY(!stop.isUnsafe() || rig.stop().isUnsafe() == (manner == Manner::HoldsAWrite));
    }

    void anAcknowledgedWriteIsNoConfirmation() {
        ModbusPlc plc;
        LinkedRig rig(kModbusProtocol, plc.address(), plcSettings());
        rig.hold(40);
        QTRY_VERIFY_WITH_TIMEOUT(plc.power == 40, 60'000);
        plc.manner = Manner::KeepsOldPower;
        QCOMPARE(rig.stop().safeInput, SafeInputFate::Unconfirmed);
        QCOMPARE(rig.news.remarks.back(), "The input's register reads back 40.");
        plc.manner = Manner::Prompt;
        QCOMPARE(rig.stop().safeInput, SafeInputFate::Confirmed);
        QCOMPARE(plc.power.load(), 7);
    }

    void aMissingRegisterClosesTheLinkWithNothingWritten() {
        const ModbusPlc plc;
        LinkedRig rig(kModbusProtocol, plc.address(), plcSettings({"rig.readings=input:99:int16"}));
        DL_VERIFY_CONTAINS(rig.awaitClosing().reason.c_str(), "read input:99:int16 with exception 2");
        QCOMPARE(plc.writes.load(), 0U);
    }
};

DL_TEST_SUITE(ModbusLinkTest)

} // namespace dl::test

#include "modbus_link_test.moc"
