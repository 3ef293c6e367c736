#include "core/table/workbook/workbook.h"

#include "core/table/encoding.h"
#include "core/table/limits.h"

#include <map>

namespace dl::table {
namespace {

constexpr std::size_t kXmlPieceBytes = std::size_t{1} << 20U;
constexpr std::size_t kLargestXmlTree = std::size_t{32} << 20U;

[[noreturn]] void failOnDamagedWorkbook(const std::string& cause) {
    throw InputError("The workbook is damaged or cut short (" + repairedUtf8(cause) + ").", "data.file");
}

std::string_view withoutXmlPrefix(std::string_view name) {
    return name.substr(name.find(':') + 1);
}

void parseXml(std::string_view xml, const std::string& part, pugi::xml_document& document) {
    if (xml.size() > kLargestXmlTree) {
        failOnDamagedWorkbook("a piece of " + part + " is larger than 32 MiB");
    }
    const unsigned options = pugi::parse_default | pugi::parse_fragment | pugi::parse_ws_pcdata_single;
    if (const pugi::xml_parse_result result = document.load_buffer(xml.data(), xml.size(), options);
        !result) {
        failOnDamagedWorkbook(part + ": " + result.description());
    }
}

/// Whether a number format shows a date or a time. Quoted text, escapes and colours do not count.
bool showsDateOrTime(std::string_view code) {
    for (std::size_t i = 0; i < code.size(); ++i) {
        if (code[i] == '"' || code[i] == '[') {
            i = std::min(code.find(code[i] == '"' ? '"' : ']', i + 1), code.size());
        } else if (code[i] == '\\' || code[i] == '_' || code[i] == '*') {
            ++i;
        } else if (std::string_view("ymdhsYMDHS").find(code[i]) != std::string_view::npos) {
            return true;
        }
    }
    return false;
}

} // namespace

pugi::xml_node childNamed(pugi::xml_node parent, std::string_view name) {
    return parent.find_child([name](pugi::xml_node child) { return withoutXmlPrefix(child.name()) == name; });
}

std::string richText(pugi::xml_node string) {
    std::string text;
    for (const pugi::xml_node child : string) {
        const std::string_view name = withoutXmlPrefix(child.name());
        if (name == "t" || name == "r") {
            text += (name == "t" ? child : childNamed(child, "t")).child_value();
        }
    }
    return repairedUtf8(text);
}

Workbook::Workbook(const std::filesystem::path& path, Progress& progress)
    : archive_(zip_open(path.c_str(), ZIP_RDONLY, nullptr), zip_discard), progress_(progress) {
    if (!archive_) {
        failOnDamagedWorkbook("its zip directory cannot be read");
    }
    const pugi::xml_document book = parse("xl/workbook.xml");
    const pugi::xml_node sheets = childNamed(childNamed(book, "workbook"), "sheets");
    if (!sheets) {
        throw InputError(
            "The file is a zip archive but not an .xlsx workbook. Unpack it, or save it as .xlsx or CSV.",
            "data.file");
    }
    std::map<std::string, std::string> partsById;
    std::map<std::string, std::string> partsByType;
    const pugi::xml_document relations = parse("xl/_rels/workbook.xml.rels");
    for (const pugi::xml_node relation : childNamed(relations, "Relationships")) {
        const std::string target = relation.attribute("Target").value();
        const std::string type = relation.attribute("Type").value();
        const std::string part = target.starts_with('/') ? target.substr(1) : "xl/" + target;
        partsById[relation.attribute("Id").value()] = partsByType[type.substr(type.rfind('/') + 1)] = part;
    }
    for (const pugi::xml_node sheet : sheets) {
        const pugi::xml_attribute id = sheet.find_attribute(
            [](pugi::xml_attribute each) { return withoutXmlPrefix(each.name()) == "id"; });
        sheets_.push_back({repairedUtf8(sheet.attribute("name").value()), partsById[id.value()],
                           std::string_view(sheet.attribute("state").as_string("visible")) != "visible"});
    }
    readStyles(partsByType["styles"]);
    forEachItem(partsByType["sharedStrings"], "sst", "si",
                [this](pugi::xml_node string, double) { sharedStrings_.push_back(richText(string)); });
}

const std::string& Workbook::sharedString(std::size_t index) const {
    if (index >= sharedStrings_.size()) {
        failOnDamagedWorkbook("a cell's text is missing");
    }
    return sharedStrings_[index];
}

std::string Workbook::unpack(const std::string& part) {
    zip_stat_t entry{};
    if (part.empty() || zip_stat(archive_.get(), part.c_str(), ZIP_FL_NOCASE, &entry) != 0) {
        return {};
    }
    checkUnpackedSize(entry.size);
    unpackedBytes_ += entry.size;
    checkUnpackedSize(unpackedBytes_);
    const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
        zip_fopen_index(archive_.get(), entry.index, 0), zip_fclose);
    // Reading one byte beyond the stated size makes libzip compare the checksum, and shows a false size.
    std::string bytes(entry.size + 1, '\0');
    std::size_t done = 0;
    zip_int64_t count = file ? 1 : -1;
    while (count > 0 && done < bytes.size()) {
        progress_.throwIfCancelled();
        count = zip_fread(file.get(), &bytes[done], std::min(kXmlPieceBytes, bytes.size() - done));
        done += std::max<zip_int64_t>(count, 0);
    }
    if (count < 0 || done != entry.size) {
        failOnDamagedWorkbook(part + " cannot be unpacked");
    }
    bytes.pop_back();
    return bytes;
}

pugi::xml_document Workbook::parse(const std::string& part) {
    pugi::xml_document document;
    parseXml(unpack(part), part, document);
    return document;
}

void Workbook::readStyles(const std::string& part) {
    const pugi::xml_document document = parse(part);
    const pugi::xml_node styles = childNamed(document, "styleSheet");
    std::map<unsigned, bool> custom;
    for (const pugi::xml_node format : childNamed(styles, "numFmts")) {
        custom[format.attribute("numFmtId").as_uint()] =
            showsDateOrTime(format.attribute("formatCode").value());
    }
    for (const pugi::xml_node style : childNamed(styles, "cellXfs")) {
        const unsigned id = style.attribute("numFmtId").as_uint();
        const bool builtInDate = (id >= 14 && id <= 22) || (id >= 45 && id <= 47);
        dateStyles_.push_back(custom.contains(id) ? custom[id] : builtInDate);
    }
}

void Workbook::forEachItem(const std::string& part, const std::string& container, const std::string& item,
                           const std::function<void(pugi::xml_node, double)>& visit) {
    const std::string xml = unpack(part);
    const std::size_t name = std::min(xml.find('<' + container), xml.find(':' + container));
    const std::size_t open = xml.rfind('<', name);
    const std::size_t close = xml.find('>', name);
    if (close == std::string::npos || open == std::string::npos || xml[close - 1] == '/') {
        return;
    }
    const std::string endTag = "</" + xml.substr(open + 1, name - open);
    const std::size_t end = xml.rfind(endTag + container);
    if (end == std::string::npos || end < close) {
        failOnDamagedWorkbook(part + " has no end");
    }
    const std::string itemEnd = endTag + item + '>';
    for (std::size_t from = close + 1; from < end;) {
        progress_.throwIfCancelled();
        const std::size_t cut = xml.find(itemEnd, from + kXmlPieceBytes);
        const std::size_t to = cut < end ? cut + itemEnd.size() : end;
        pugi::xml_document piece;
        parseXml(std::string_view(xml).substr(from, to - from), part, piece);
        for (const pugi::xml_node node : piece) {
            if (withoutXmlPrefix(node.name()) == item) {
                visit(node, static_cast<double>(from) / static_cast<double>(end));
            }
        }
        from = to;
    }
}

} // namespace dl::table
