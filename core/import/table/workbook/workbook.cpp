#include "core/import/table/workbook/workbook.h"

#include "core/import/table/encoding.h"
#include "core/import/table/limits.h"

#include <charconv>
#include <filesystem>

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
        // Elapsed time stands in brackets, as in [h] or [ss].
        if (const std::size_t end = code[i] == '[' ? code.find_first_not_of("hmsHMS", i + 1) : i;
            end > i + 1 && end < code.size() && code[end] == ']') {
            return true;
        }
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

std::string unescapedText(std::string_view text) {
    constexpr std::size_t kEscapeLength = std::string_view("_x000D_").size();
    std::string plain;
    for (std::size_t at = text.find("_x"); at != std::string_view::npos; at = text.find("_x")) {
        const std::string_view escape = text.substr(at, kEscapeLength);
        std::uint16_t code = 0;
        const bool whole = escape.size() == kEscapeLength && escape.back() == '_' &&
                           std::from_chars(&escape[2], &escape.back(), code, 16).ptr == &escape.back();
        plain += text.substr(0, at);
        plain += whole ? utf8Of(std::u32string(1, code)) : "_x";
        text.remove_prefix(at + (whole ? kEscapeLength : 2));
    }
    return repairedUtf8(plain.append(text));
}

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
    return unescapedText(text);
}

Workbook::Workbook(ZipArchive& archive, Progress& progress) : archive_(archive), progress_(progress) {
    Relations package = relationsOf("");
    const std::string bookPart =
        package.byType.try_emplace("officeDocument", "xl/workbook.xml").first->second;
    const pugi::xml_document book = parse(bookPart);
    const pugi::xml_node sheets = childNamed(childNamed(book, "workbook"), "sheets");
    if (!sheets) {
        throw InputError(
            "The file is a zip archive but not an .xlsx workbook. Unpack it, or save it as .xlsx or CSV.",
            "data.file");
    }
    Relations parts = relationsOf(bookPart);
    for (const pugi::xml_node sheet : sheets) {
        const pugi::xml_attribute id = sheet.find_attribute(
            [](pugi::xml_attribute each) { return withoutXmlPrefix(each.name()) == "id"; });
        sheets_.push_back({repairedUtf8(sheet.attribute("name").value()), parts.byId[id.value()],
                           std::string_view(sheet.attribute("state").as_string("visible")) != "visible"});
    }
    readStyles(parts.byType["styles"]);
    forEachItem(parts.byType["sharedStrings"], "sst", "si",
                [this](pugi::xml_node string, double) { sharedStrings_.push_back(richText(string)); });
}

const std::string& Workbook::sharedString(std::size_t index) const {
    if (index >= sharedStrings_.size()) {
        failOnDamagedWorkbook("a cell's text is missing");
    }
    return sharedStrings_[index];
}

Workbook::Relations Workbook::relationsOf(const std::filesystem::path& part) {
    const std::filesystem::path folder = part.parent_path();
    const pugi::xml_document list =
        parse((folder / "_rels" / (part.filename().string() + ".rels")).generic_string());
    Relations relations;
    for (const pugi::xml_node relation : childNamed(list, "Relationships")) {
        const std::string type = relation.attribute("Type").value();
        const std::filesystem::path target = "/" / folder / relation.attribute("Target").value();
        relations.byId[relation.attribute("Id").value()] =
            relations.byType[type.substr(type.rfind('/') + 1)] =
                target.lexically_normal().relative_path().generic_string();
    }
    return relations;
}

pugi::xml_document Workbook::parse(const std::string& part) {
    pugi::xml_document document;
    parseXml(archive_.unpack(part), part, document);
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
        // Formats 27 to 36 and 50 to 58 are East Asian, and 71 to 81 Thai.
        const bool builtInDate = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) ||
                                 (id >= 50 && id <= 58) || (id >= 71 && id <= 81);
        dateStyles_.push_back(custom.contains(id) ? custom[id] : builtInDate);
    }
}

void Workbook::forEachItem(const std::string& part, const std::string& container, const std::string& item,
                           const std::function<void(pugi::xml_node, double)>& visit) {
    const std::string xml = archive_.unpack(part);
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
