// Versions 5 to 7: a tree of elements, each behind its type and length. matio passes over all objects in it.
#include "core/import/table/matlab/mat_formats.h"

#include "core/import/table/arrays/stored_numbers.h"
#include "core/import/table/encoding.h"
#include "core/import/table/limits.h"
#include "core/import/table/matlab/mat_reader.h"

#include <zlib.h>

#include <array>
#include <memory>

namespace dl::table {
namespace {

constexpr std::size_t kTagBytes = 8;
constexpr std::uint64_t kMatrixElement = 14;
constexpr std::uint64_t kPackedElement = 15;

enum class ArrayClass { Cell = 1, Struct, Object, Char, Sparse, Double, LastInteger = 15, Function, Opaque };

/// Inside a variable whose length and checksum are right. It may as well come from a later MATLAB.
struct UnknownLayout : std::exception {};

struct Element {
    std::uint64_t type = 0;
    std::string_view data;
};

class Level5Parser {
public:
    Level5Parser(Workspace& workspace, std::endian order, const Progress& progress)
        : workspace_(workspace), order_(order), progress_(progress) {}

    /// Empty if it runs past the end.
    std::optional<Element> takeElement(std::string_view& bytes) const {
        if (bytes.size() < kTagBytes) {
            return std::nullopt;
        }
        // Up to four bytes share the room of the tag.
        const std::uint64_t first = storedWord(bytes.substr(0, 4), order_);
        const bool small = first > 0xFFFF;
        const std::size_t start = small ? 4 : kTagBytes;
        const std::size_t size = small ? first >> 16U : storedWord(bytes.substr(4, 4), order_);
        if (size > (small ? 4 : bytes.size() - start)) {
            return std::nullopt;
        }
        const Element element{first & 0xFFFFU, bytes.substr(start, size)};
        const std::size_t padded = element.type == kPackedElement ? start + size : (start + size + 7) / 8 * 8;
        bytes.remove_prefix(std::min(padded, bytes.size()));
        return element;
    }

    /// The matrix inside a packed element. The view lasts until the next call.
    std::string_view unpacked(std::string_view packed) {
        z_stream stream{};
        int status = inflateInit(&stream);
        const std::unique_ptr<z_stream, decltype(&inflateEnd)> closer(&stream, inflateEnd);
        stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data())); // zlib only reads it.
        stream.avail_in = packed.size();
        buffer_.clear();
        std::array<char, 16384> piece{};
        std::size_t stated = 0;
        while (status == Z_OK) {
            progress_.throwIfCancelled();
            stream.next_out = reinterpret_cast<Bytef*>(piece.data());
            stream.avail_out = piece.size();
            status = inflate(&stream, Z_NO_FLUSH);
            buffer_.append(piece.data(), piece.size() - stream.avail_out);
            stated =
                buffer_.size() < kTagBytes ? 0 : storedWord(std::string_view(buffer_).substr(4, 4), order_);
            checkUnpackedSize(unpackedBytes_ + std::max(stated, buffer_.size()));
        }
        unpackedBytes_ += buffer_.size();
        // Some writers leave the end of the stream off, or the padding that they count.
        if (status == Z_DATA_ERROR || buffer_.size() < kTagBytes ||
            (status != Z_STREAM_END && buffer_.size() < kTagBytes + stated)) {
            failOnDamagedMat("a variable does not unpack to what was saved");
        }
        return std::string_view(buffer_).substr(kTagBytes, stated);
    }

    Workspace::Entry readMatrix(std::string_view bytes, std::size_t depth) {
        progress_.throwIfCancelled();
        Variable& variable = workspace_.make();
        std::string name;
        try {
            if (!bytes.empty()) {
                readParts(bytes, depth, variable, name);
            }
        } catch (const UnknownLayout&) {
            variable = {VariableKind::Unreadable, "in an unknown layout"};
        }
        return {std::move(name), &variable};
    }

    /// The insides of objects are the bytes of an array without a name. Empty for any other.
    std::string_view subsystemIn(std::string_view bytes) const {
        std::array<Element, 4> parts;
        for (Element& part : parts) {
            part = takeElement(bytes).value_or(Element());
        }
        const std::string_view data = parts[3].data;
        const bool marked =
            data.size() > kTagBytes && (data.substr(2, 2) == "IM" || data.substr(2, 2) == "MI");
        return parts[2].data.empty() && marked ? data.substr(kTagBytes) : "";
    }

private:
    Element take(std::string_view& bytes) const {
        const std::optional<Element> element = takeElement(bytes);
        if (!element) {
            throw UnknownLayout();
        }
        return *element;
    }

    static std::string nameIn(std::string_view bytes) {
        constexpr std::size_t kLongestName = 256;
        return repairedUtf8(bytes.substr(0, std::min(bytes.find('\0'), kLongestName)));
    }

    std::vector<double> takeNumbers(std::string_view& bytes) {
        using enum NumberKind;
        // By the element's type. The last three are UTF-8, UTF-16 and UTF-32.
        constexpr NumberType kNone{Unsigned, 0};
        constexpr std::array<NumberType, 19> kTypes{{kNone,
                                                     {Signed, 1},
                                                     {Unsigned, 1},
                                                     {Signed, 2},
                                                     {Unsigned, 2},
                                                     {Signed, 4},
                                                     {Unsigned, 4},
                                                     {Float, 4},
                                                     kNone,
                                                     {Float, 8},
                                                     kNone,
                                                     kNone,
                                                     {Signed, 8},
                                                     {Unsigned, 8},
                                                     kNone,
                                                     kNone,
                                                     {Unsigned, 1},
                                                     {Unsigned, 2},
                                                     {Unsigned, 4}}};
        const Element element = take(bytes);
        const NumberType type = element.type < kTypes.size() ? kTypes[element.type] : kNone;
        if (type.bytes == 0) {
            throw UnknownLayout();
        }
        workspace_.admit(element.data.size() / type.bytes);
        return storedNumbers(element.data, {type.kind, type.bytes, order_});
    }

    const Variable& takeChild(std::string_view& bytes, std::size_t depth) {
        const Element element = take(bytes);
        if (element.type != kMatrixElement || depth >= kMaxParsedNesting) {
            throw UnknownLayout();
        }
        return *readMatrix(element.data, depth + 1).variable;
    }

    void readFieldNames(std::string_view& bytes, Variable& variable) {
        const std::size_t width = storedWord(take(bytes).data.substr(0, 4), order_);
        const std::string_view names = take(bytes).data;
        for (std::size_t at = 0; width > 0 && at < names.size() && variable.fields.size() <= kMaxArrays;
             at += width) {
            variable.fields.push_back(nameIn(names.substr(at, width)));
        }
        workspace_.admit(variable.fields.size());
    }

    void readParts(std::string_view bytes, std::size_t depth, Variable& variable, std::string& name) {
        constexpr std::uint64_t kComplexFlag = 0x800;
        const std::uint64_t flags = storedWord(take(bytes).data.substr(0, 4), order_);
        const auto kind = static_cast<ArrayClass>(flags & 0xFFU);
        if (kind == ArrayClass::Opaque) {
            name = nameIn(take(bytes).data);
            take(bytes);
            const std::string className = nameIn(take(bytes).data);
            const Variable& reference = takeChild(bytes, depth);
            workspace_.admit(reference.numbers.size() + reference.children.size());
            variable = {
                VariableKind::Unreadable, className.empty() ? "object" : className, {}, reference.numbers, {},
                reference.children};
            return;
        }
        const std::string_view extents = take(bytes).data;
        for (std::size_t at = 0; at + 4 <= std::min<std::size_t>(extents.size(), 256); at += 4) {
            variable.extents.push_back(storedWord(extents.substr(at, 4), order_));
        }
        name = nameIn(take(bytes).data);
        const std::size_t elements = elementsIn(variable.extents);
        if (kind == ArrayClass::Cell || kind == ArrayClass::Struct || kind == ArrayClass::Object) {
            variable.kind = kind == ArrayClass::Cell ? VariableKind::Cell : VariableKind::Struct;
            variable.className = kind == ArrayClass::Object ? nameIn(take(bytes).data) : "";
            if (kind != ArrayClass::Cell) {
                readFieldNames(bytes, variable);
            }
            const std::size_t children = elements * (kind == ArrayClass::Cell ? 1 : variable.fields.size());
            while (variable.children.size() < children) {
                variable.children.push_back(&takeChild(bytes, depth));
            }
        } else if (kind == ArrayClass::Char) {
            variable.kind = VariableKind::Text;
            variable.numbers = elements == 0 ? std::vector<double>() : takeNumbers(bytes);
        } else if (kind >= ArrayClass::Double && kind <= ArrayClass::LastInteger) {
            variable.kind = (flags & kComplexFlag) != 0 ? VariableKind::Complex : VariableKind::Numbers;
            variable.numbers = elements == 0 ? std::vector<double>() : takeNumbers(bytes);
            if (variable.numbers.size() != elements) {
                throw UnknownLayout();
            }
        } else if (kind == ArrayClass::Sparse || kind == ArrayClass::Function) {
            variable = {VariableKind::Unreadable, kind == ArrayClass::Sparse ? "sparse" : "function_handle"};
        } else {
            throw UnknownLayout();
        }
    }

    Workspace& workspace_;
    std::endian order_;
    const Progress& progress_;
    std::string buffer_;
    std::size_t unpackedBytes_ = 0;
};

} // namespace

void loadMatLevel5(std::string_view bytes, Workspace& workspace, const Progress& progress) {
    const std::endian order = bytes[kMatHeaderBytes - 2] == 'M' ? std::endian::big : std::endian::little;
    Level5Parser parser(workspace, order, progress);
    std::string subsystem;
    for (bytes.remove_prefix(kMatHeaderBytes); bytes.find_first_not_of('\0') != std::string_view::npos;) {
        const std::optional<Element> element = parser.takeElement(bytes);
        if (!element || (element->type != kMatrixElement && element->type != kPackedElement)) {
            failOnDamagedMat(element ? "a variable has no header" : "a variable runs past its end");
        }
        const std::string_view matrix =
            element->type == kPackedElement ? parser.unpacked(element->data) : element->data;
        if (const std::string_view insides = parser.subsystemIn(matrix); !insides.empty()) {
            subsystem = insides;
        } else if (Workspace::Entry entry = parser.readMatrix(matrix, 0); !entry.name.starts_with('#')) {
            entry.name = entry.name.empty() ? "unnamed" : entry.name;
            workspace.entries.push_back(std::move(entry));
        }
    }
    std::string_view insides = subsystem;
    try {
        if (const std::optional<Element> root = parser.takeElement(insides)) {
            linkObjects(workspace, parser.readMatrix(root->data, 0).variable->field("MCOS").children, order);
        }
    } catch (const InputError& beyondLimit) {
        leaveObjectsOut(workspace, beyondLimit);
    }
}

} // namespace dl::table
