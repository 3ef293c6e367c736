#include "core/import/table/inspection.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <functional>

namespace dl {
namespace {

nlohmann::ordered_json inspectedColumn(const Column& column) {
    const auto isNumber = [](double value) { return !std::isnan(value); };
    const auto begin = column.values.begin();
    const auto end = std::find_if(column.values.rbegin(), column.values.rend(), isNumber).base();
    nlohmann::ordered_json json{
        {"name", column.name}, {"unit", column.unit},
        {"rows", end - begin}, {"gaps", std::count_if(begin, end, std::not_fn(isNumber))},
        {"first", nullptr},    {"last", nullptr}};
    if (begin != end) {
        json["first"] = *std::find_if(begin, end, isNumber);
        json["last"] = *std::prev(end);
    }
    if (!column.fault.empty()) {
        json["fault"] = column.fault;
    }
    return json;
}

} // namespace

std::string inspectionJson(const Table& table) {
    using Json = nlohmann::ordered_json;
    Json json{{"format", table.format}, {"columns", Json::array()}};
    for (const Column& column : table.columns) {
        json["columns"].push_back(inspectedColumn(column));
    }
    json["time_column"] = table.timeColumn ? Json(table.columns[*table.timeColumn].name) : Json();
    json["sample_time"] = table.sampleTime ? Json(*table.sampleTime) : Json();
    json["breaks"] = table.breaks.size();
    json["warnings"] = table.warnings;
    return json.dump(2);
}

} // namespace dl
