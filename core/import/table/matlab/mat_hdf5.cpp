// Version 7.3: an HDF5 file whose attributes give the classes. matio stops at the first object in it.
#include "core/import/table/matlab/mat_formats.h"

#include "core/import/table/encoding.h"
#include "core/import/table/limits.h"

#include <hdf5.h>

#include <algorithm>
#include <map>

namespace dl::table {
namespace {

/// Owns any identifier of HDF5. A failed call gives an invalid one, on which further calls fail in turn.
class Hdf5Handle {
public:
    explicit Hdf5Handle(hid_t id) : id_(id) {}
    Hdf5Handle(const Hdf5Handle&) = delete;
    Hdf5Handle& operator=(const Hdf5Handle&) = delete;
    ~Hdf5Handle() { H5Idec_ref(id_); }
    operator hid_t() const { return id_; }

private:
    hid_t id_;
};

void requireOfHdf5(bool succeeded) {
    if (!succeeded) {
        failOnDamagedMat("HDF5 cannot read a part of it");
    }
}

bool hasAttribute(hid_t object, const char* name) {
    const htri_t found = H5Aexists(object, name);
    // Where HDF5 1.10 crashes on a damaged attribute, 1.14 only reports it.
    requireOfHdf5(found >= 0);
    return found > 0;
}

std::string matlabClassOf(hid_t object) {
    if (!hasAttribute(object, "MATLAB_class")) {
        return {};
    }
    const Hdf5Handle attribute(H5Aopen(object, "MATLAB_class", H5P_DEFAULT));
    const Hdf5Handle type(H5Aget_type(attribute));
    std::string name(256, '\0');
    if (H5Tget_class(type) != H5T_STRING || H5Tis_variable_str(type) != 0 ||
        H5Tget_size(type) >= name.size() ||
        H5Sget_simple_extent_npoints(Hdf5Handle(H5Aget_space(attribute))) != 1 ||
        H5Aread(attribute, type, name.data()) < 0) {
        return {};
    }
    return repairedUtf8(name.c_str());
}

/// Only members that lie in this file, by name.
std::vector<std::string> membersOf(hid_t group) {
    std::vector<std::string> names;
    const auto add = [](hid_t, const char* name, const H5L_info_t* link, void* list) noexcept -> herr_t {
        if (link->type == H5L_TYPE_HARD) {
            static_cast<std::vector<std::string>*>(list)->emplace_back(name);
        }
        return static_cast<std::vector<std::string>*>(list)->size() > kMaxArrays ? 1 : 0;
    };
    requireOfHdf5(H5Literate(group, H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &names) >= 0);
    return names;
}

/// In the order that MATLAB shows, by which columns are numbered.
std::vector<std::string> fieldsOf(hid_t group) {
    std::vector<std::string> names = membersOf(group);
    const Hdf5Handle attribute(H5Aopen(group, "MATLAB_fields", H5P_DEFAULT));
    const Hdf5Handle type(H5Aget_type(attribute));
    const Hdf5Handle space(H5Aget_space(attribute));
    std::vector<hvl_t> listed(names.size());
    if (H5Tget_class(type) != H5T_VLEN || H5Tget_size(Hdf5Handle(H5Tget_super(type))) != 1 || names.empty() ||
        H5Sget_simple_extent_npoints(space) != std::ssize(names) ||
        H5Aread(attribute, type, listed.data()) < 0) {
        return names;
    }
    std::vector<std::string> ordered;
    for (const hvl_t& name : listed) {
        ordered.emplace_back(std::string_view(static_cast<const char*>(name.p), name.len));
        H5free_memory(name.p);
    }
    std::vector<std::string> sorted = ordered;
    std::ranges::sort(sorted);
    return sorted == names ? ordered : names;
}

class Hdf5Parser {
public:
    explicit Hdf5Parser(Workspace& workspace) : workspace_(workspace) {}

    const Variable& readMember(hid_t group, const std::string& name, std::size_t depth) {
        return read(Hdf5Handle(H5Oopen(group, name.c_str(), H5P_DEFAULT)), workspace_.make(), depth);
    }

private:
    const Variable& read(hid_t object, Variable& variable, std::size_t depth) {
        requireOfHdf5(object >= 0);
        const std::string className = matlabClassOf(object);
        const bool isObject = hasAttribute(object, "MATLAB_object_decode");
        if (depth > kMaxParsedNesting) {
            variable = {VariableKind::Unreadable, "nested too deep"};
        } else if (hasAttribute(object, "MATLAB_sparse")) {
            variable = {VariableKind::Unreadable, "sparse"};
        } else if (H5Iget_type(object) == H5I_GROUP) {
            readFields(object, variable, depth);
            variable.className = className == "struct" ? "" : className;
        } else if (!hasAttribute(object, "MATLAB_empty")) {
            readDataset(object, variable, depth);
            variable.kind = className == "char" ? VariableKind::Text : variable.kind;
            if (isObject) {
                variable.kind = VariableKind::Unreadable;
                variable.className = className.empty() ? "object" : className;
            }
        }
        return variable;
    }

    void readFields(hid_t group, Variable& variable, std::size_t depth) {
        std::vector<const Variable*> fields;
        std::vector<std::string> names;
        bool isArray = true;
        for (const std::string& name : fieldsOf(group)) {
            const Hdf5Handle member(H5Oopen(group, name.c_str(), H5P_DEFAULT));
            fields.push_back(&read(member, workspace_.make(), depth + 1));
            names.push_back(repairedUtf8(name));
            // A struct array stores each field as a list of references without a class.
            isArray &= fields.back()->kind == VariableKind::Cell && !hasAttribute(member, "MATLAB_class");
        }
        const std::size_t elements = isArray && !fields.empty() ? fields.front()->children.size() : 1;
        workspace_.admit(elements * fields.size());
        variable = {.kind = VariableKind::Struct, .fields = std::move(names)};
        for (std::size_t element = 0; element < elements; ++element) {
            for (const Variable* field : fields) {
                variable.children.push_back(isArray ? &field->cell(element) : field);
            }
        }
    }

    void readDataset(hid_t dataset, Variable& variable, std::size_t depth) {
        const Hdf5Handle space(H5Dget_space(dataset));
        const Hdf5Handle type(H5Dget_type(dataset));
        const Hdf5Handle storage(H5Dget_create_plist(dataset));
        const int rank = H5Sget_simple_extent_ndims(space);
        requireOfHdf5(rank >= 0);
        std::vector<hsize_t> extents(rank);
        H5Sget_simple_extent_dims(space, extents.data(), nullptr);
        variable.extents.assign(extents.rbegin(), extents.rend());
        const std::size_t count = elementsIn(variable.extents);
        workspace_.admit(count);
        const auto readAs = [&](hid_t wanted, void* into) {
            requireOfHdf5(count == 0 || H5Dread(dataset, wanted, H5S_ALL, H5S_ALL, H5P_DEFAULT, into) >= 0);
        };
        const H5T_class_t kind = H5Tget_class(type);
        if (H5Pget_external_count(storage) != 0 || H5Pget_layout(storage) == H5D_VIRTUAL) {
            variable = {VariableKind::Unreadable, "stored in another file"};
        } else if (kind == H5T_REFERENCE) {
            std::vector<hobj_ref_t> references(count);
            readAs(H5T_STD_REF_OBJ, references.data());
            variable.kind = VariableKind::Cell;
            for (const hobj_ref_t reference : references) {
                variable.children.push_back(&follow(dataset, reference, depth + 1));
            }
        } else if (kind == H5T_INTEGER || kind == H5T_FLOAT) {
            variable.numbers.resize(count);
            readAs(H5T_NATIVE_DOUBLE, variable.numbers.data());
        } else if (kind == H5T_COMPOUND) {
            const Hdf5Handle realPart(H5Tcreate(H5T_COMPOUND, sizeof(double)));
            H5Tinsert(realPart, "real", 0, H5T_NATIVE_DOUBLE);
            variable.kind = VariableKind::Complex;
            variable.numbers.resize(count);
            readAs(realPart, variable.numbers.data());
        } else {
            variable = {VariableKind::Unreadable, "in an unknown layout"};
        }
    }

    const Variable& follow(hid_t near, hobj_ref_t reference, std::size_t depth) {
        if (const auto known = followed_.find(reference); known != followed_.end()) {
            return *known->second;
        }
        Variable& variable = workspace_.make();
        followed_[reference] = &variable;
        return read(Hdf5Handle(H5Rdereference2(near, H5P_DEFAULT, H5R_OBJECT, &reference)), variable, depth);
    }

    Workspace& workspace_;
    std::map<hobj_ref_t, const Variable*> followed_;
};

/// Lends HDF5 the bytes as a file to read. Left to itself it would copy them twice.
hid_t openInMemory(std::string_view bytes) {
    void* const image = const_cast<char*>(bytes.data());
    H5FD_file_image_callbacks_t lend{
        .image_malloc = [](std::size_t, H5FD_file_image_op_t, void* lent) { return lent; },
        .image_memcpy = [](void* to, const void*, std::size_t, H5FD_file_image_op_t, void*) { return to; },
        .image_realloc = [](void*, std::size_t, H5FD_file_image_op_t, void*) -> void* { return nullptr; },
        .image_free = [](void*, H5FD_file_image_op_t, void*) { return herr_t{0}; },
        .udata_copy = [](void* lent) { return lent; },
        .udata_free = [](void*) { return herr_t{0}; },
        .udata = image};
    const Hdf5Handle access(H5Pcreate(H5P_FILE_ACCESS));
    requireOfHdf5(H5Pset_fapl_core(access, bytes.size(), false) >= 0 &&
                  H5Pset_file_image_callbacks(access, &lend) >= 0 &&
                  H5Pset_file_image(access, image, bytes.size()) >= 0);
    // HDF5 insists on a name that no file has, and this one is too long for any.
    return H5Fopen(std::string(1000, 'm').c_str(), H5F_ACC_RDONLY, access);
}

} // namespace

void loadMatHdf5(std::string_view bytes, Workspace& workspace) {
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    const Hdf5Handle file(openInMemory(bytes));
    requireOfHdf5(file >= 0);
    Hdf5Parser parser(workspace);
    const std::vector<std::string> names = membersOf(file);
    for (const std::string& name : names) {
        if (!name.starts_with('#')) {
            workspace.entries.push_back({repairedUtf8(name), &parser.readMember(file, name, 0)});
        }
    }
    try {
        if (std::ranges::count(names, "#subsystem#") > 0) {
            linkObjects(workspace, parser.readMember(file, "#subsystem#", 0).field("MCOS").children,
                        std::endian::little);
        }
    } catch (const InputError& cause) {
        leaveObjectsOut(workspace, cause);
    }
}

} // namespace dl::table
