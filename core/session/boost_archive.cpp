#include "core/session/boost_archive.h"

#include "core/base/error.h"
#include "core/session/container.h"

#include <boost/archive/iterators/dataflow_exception.hpp>
#include <boost/archive/text_iarchive.hpp>
#include <boost/archive/text_oarchive.hpp>
#include <boost/interprocess/streams/bufferstream.hpp>
#include <boost/interprocess/streams/vectorstream.hpp>
#include <boost/serialization/binary_object.hpp>

#include <bit>
#include <limits>

namespace dl {
namespace {

static_assert(std::endian::native == std::endian::little && std::numeric_limits<double>::is_iec559,
              "Session files hold little-endian IEEE 754 doubles.");

constexpr unsigned kArchiveFlags = boost::archive::no_header | boost::archive::no_codecvt;

class BoostWriter final : public Archive {
public:
    BoostWriter(std::ostream& out, std::size_t expectedBytes, Progress& progress)
        : Archive(kSessionFormat), archive_(out, kArchiveFlags), expectedBytes_(expectedBytes),
          progress_(progress) {}

    bool loading() const override { return false; }
    void word(std::uint64_t& value) override { archive_ << value; }
    void rawNumbers(std::span<double> values) override { bytes(values.data(), values.size_bytes()); }
    void text(std::string& value) override { bytes(value.data(), listLength(value.size(), 0)); }

    std::size_t listLength(std::size_t current, std::size_t /*most*/) override {
        std::uint64_t length = current;
        word(length);
        return current;
    }

private:
    void bytes(const void* data, std::size_t size) {
        if (size > 0) {
            archive_ << boost::serialization::make_binary_object(data, size);
        }
        written_ += size;
        progress_.report(static_cast<double>(written_) /
                         static_cast<double>(std::max(written_ + 1, expectedBytes_)));
    }

    boost::archive::text_oarchive archive_;
    std::size_t expectedBytes_;
    std::size_t written_ = 0;
    Progress& progress_;
};

class BoostReader final : public Archive {
public:
    BoostReader(std::istream& in, std::size_t size, int format, Progress& progress)
        : Archive(format), in_(in), archive_(in, kArchiveFlags), size_(size), progress_(progress) {}

    bool loading() const override { return true; }
    void word(std::uint64_t& value) override { archive_ >> value; }
    void rawNumbers(std::span<double> values) override { bytes(values.data(), values.size_bytes()); }

    void text(std::string& value) override {
        // The largest sweep is one text.
        constexpr std::size_t kLongestText = std::size_t{64} << 20U;
        value.resize(listLength(0, kLongestText));
        bytes(value.data(), value.size());
    }

    std::size_t listLength(std::size_t /*current*/, std::size_t most) override {
        std::size_t length = 0;
        count(length, most);
        require(length <= remaining(), "a length");
        return length;
    }

private:
    std::size_t remaining() const { return in_.good() ? size_ - static_cast<std::size_t>(in_.tellg()) : 0; }

    void bytes(void* data, std::size_t size) {
        require(size <= remaining(), "a length");
        if (size > 0) {
            archive_ >> boost::serialization::make_binary_object(data, size);
            require(in_.good(), "a length");
        }
        progress_.report(1 - static_cast<double>(remaining()) / static_cast<double>(size_));
    }

    std::istream& in_;
    boost::archive::text_iarchive archive_;
    std::size_t size_;
    Progress& progress_;
};

constexpr std::uint64_t kEndMark = 0xD17EC7;

} // namespace

std::string writeArchive(const SerializeAll& serialize, std::size_t expectedBytes, Progress& progress) {
    boost::interprocess::basic_ovectorstream<std::string> buffer;
    // Growing by doubling would for a moment need three times the memory.
    buffer.reserve(expectedBytes / 5 * 7 + (std::size_t{1} << 20U));
    std::ostream& out = buffer;
    out.imbue(std::locale::classic());
    {
        BoostWriter writer(out, expectedBytes, progress);
        serialize(writer);
        std::uint64_t mark = kEndMark;
        writer.word(mark);
    }
    std::string text;
    buffer.swap_vector(text);
    return text;
}

void readArchive(std::string_view text, int format, const SerializeAll& serialize, Progress& progress) {
    boost::interprocess::ibufferstream buffer(text.data(), text.size());
    std::istream& in = buffer;
    in.imbue(std::locale::classic());
    try {
        BoostReader reader(in, text.size(), format, progress);
        serialize(reader);
        std::uint64_t mark = 0;
        reader.word(mark);
        reader.require(mark == kEndMark, "the end mark");
    } catch (const boost::archive::archive_exception&) {
        throw InputError("a number is missing or malformed");
    } catch (const boost::archive::iterators::dataflow_exception&) {
        throw InputError("a block of numbers is malformed");
    }
}

} // namespace dl
