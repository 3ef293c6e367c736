#include "core/import/table/arrays/packed_workspace.h"

#include "core/base/archive.h"
#include "core/import/table/encoding.h"
#include "core/import/table/limits.h"

#include <unordered_map>

namespace dl::table {
namespace {

/// Copies values as they lie in memory.
class MemoryArchive final : public Archive {
public:
    explicit MemoryArchive(std::string& written) : Archive(0), written_(&written) {}
    explicit MemoryArchive(std::string_view unread) : Archive(0), unread_(unread) {}

    bool loading() const override { return written_ == nullptr; }
    void word(std::uint64_t& value) override { copy(&value, sizeof value); }
    void rawNumbers(std::span<double> values) override { copy(values.data(), values.size_bytes()); }

    void text(std::string& value) override {
        value.resize(listLength(value.size(), SIZE_MAX));
        copy(value.data(), value.size());
        if (loading()) {
            value = repairedUtf8(value);
        }
    }

    std::size_t listLength(std::size_t current, std::size_t most) override {
        count(current, std::min(most, unread_.size()));
        return current;
    }

private:
    void copy(void* data, std::size_t size) {
        if (loading()) {
            require(size <= unread_.size(), "a length");
            unread_.remove_prefix(unread_.copy(static_cast<char*>(data), size));
        } else {
            written_->append(std::string_view(static_cast<const char*>(data), size));
        }
    }

    std::string* written_ = nullptr;
    std::string_view unread_;
};

void serializeWorkspace(Archive& archive, Workspace& workspace) {
    // Links travel as places in `all`. The empty variable that stands for a missing one gets the last place.
    std::unordered_map<const Variable*, std::size_t> places;
    for (const Variable& variable : workspace.all) {
        places.emplace(&variable, places.size());
    }
    const std::size_t last = archive.listLength(workspace.all.size(), kMaxArrays);
    workspace.all.resize(last + 1);
    const auto link = [&](const Variable*& target) {
        const auto known = places.find(target);
        std::size_t place = known == places.end() ? last : known->second;
        archive.count(place, last);
        target = &workspace.all[place];
    };
    const auto text = [&](std::string& value) { archive.text(value); };
    for (Variable& variable : workspace.all) {
        archive.choice(variable.kind, VariableKind::Unreadable);
        archive.text(variable.className);
        archive.list(variable.extents, kMaxArrays, [&](std::size_t& size) { archive.count(size, SIZE_MAX); });
        variable.numbers.resize(archive.listLength(variable.numbers.size(), kMaxCells));
        archive.rawNumbers(variable.numbers);
        archive.list(variable.fields, kMaxCells, text);
        archive.list(variable.children, kMaxCells, link);
    }
    archive.list(workspace.entries, kMaxArrays, [&](Workspace::Entry& entry) {
        archive.text(entry.name);
        link(entry.variable);
    });
    archive.list(workspace.warnings, kMaxArrays, text);
}

} // namespace

std::string packed(Workspace& workspace) {
    // Growing by doubling would for a moment need three times the memory.
    constexpr std::size_t kUsualRest = 256;
    std::size_t expected = kUsualRest;
    for (const Variable& variable : workspace.all) {
        expected += sizeof(double) * (variable.numbers.size() + variable.children.size()) + kUsualRest;
    }
    std::string bytes;
    bytes.reserve(expected);
    MemoryArchive archive(bytes);
    archive.present(true);
    serializeWorkspace(archive, workspace);
    return bytes;
}

std::string packed(const InputError& refusal) {
    std::string bytes;
    std::string message = refusal.what();
    MemoryArchive archive(bytes);
    archive.present(false);
    archive.text(message);
    return bytes;
}

bool unpack(std::string_view bytes, Workspace& workspace) {
    MemoryArchive archive(bytes);
    std::string refusal;
    try {
        if (archive.present(false)) {
            serializeWorkspace(archive, workspace);
            return true;
        }
        archive.text(refusal);
    } catch (const InputError&) {
        return false;
    }
    throw InputError(refusal, "data.file");
}

} // namespace dl::table
