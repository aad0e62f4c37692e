#include "mdriver/detect/config_header.hpp"

#include "mdriver/support/errors.hpp"

namespace mdriver {
namespace {

[[noreturn]] void refuse_macro(const Macros& config, const std::string& name, std::string_view wanted) {
    throw InputError(
        config.file_of(name).string(), config.line_of(name),
        formatted("{} must be {}, not {}", name, wanted, quote(join(config.expansion(name), " "))));
}

/// Literals side by side are one string, as in C.
Strings strings_in(const Macros& config, const std::string& name) {
    Strings items;
    bool starts_item = true;
    for (const std::string& token : config.has(name) ? config.expansion(name) : Strings()) {
        if (token != ",") {
            if (token.size() < 2 || token.front() != '"' || token.back() != '"')
                refuse_macro(config, name, "text in straight quotes");
            if (starts_item)
                items.emplace_back();
            items.back() += token.substr(1, token.size() - 2);
        }
        starts_item = token == ",";
    }
    return items;
}

class Translator {
public:
    explicit Translator(const Macros& config) : config_(config) {}

    Settings translate_heap() {
        number("ALIGNMENT", "alignment");
        for (const char* name : {"MAX_HEAP", "MAX_DENSE_HEAP", "MAX_HEAP_SIZE"})
            number(name, "heap_limit");
        return settings_;
    }

    Settings translate() {
        translate_heap();
        number("MAXFILL", "stock_fill_bytes");
        set("TRACEDIR", "traces.folder", join(strings_in(config_, "TRACEDIR"), ""));
        set("DEFAULT_TRACEFILES", "traces.public", strings_in(config_, "DEFAULT_TRACEFILES"));

        curve("score.", "");
        speed("AVG_LIBC_THRUPUT", "score.", "throughput_max", "kops", 1e-3);
        speed("MIN_SPEED", "score.", "throughput_min", "kops", 1e-3);
        speed("MAX_SPEED", "score.", "throughput_max", "kops", 1e-3);
        set("ALT_GRADING", "score.combine", "lesser");
        // This macro marks Penn State's driver, which was copied from 2016's before that had a harmonic mean.
        set("MAX_HEAP_SIZE", "score.average", "total");

        if (config_.has("MAX_SPACE_CHECKPOINT"))
            weights("UTIL_WEIGHT", "checkpoint.");
        curve("checkpoint.", "_CHECKPOINT");
        return settings_;
    }

private:
    void curve(const std::string& table, const std::string& suffix) {
        weights("UTIL_WEIGHT" + suffix, table);
        number("MIN_SPACE" + suffix, table + "util_min");
        number("MAX_SPACE" + suffix, table + "util_max");
        speed("MIN_SPEED_RATIO" + suffix, table, "throughput_min", "reference", 1);
        speed("MAX_SPEED_RATIO" + suffix, table, "throughput_max", "reference", 1);
        speed("MIN_THROUGHPUT" + suffix, table, "throughput_min", "kops", 1);
        speed("MAX_THROUGHPUT" + suffix, table, "throughput_max", "kops", 1);
    }

    void weights(const std::string& name, const std::string& table) {
        set(name, table + "util_points", 100 * value_of(name));
        set(name, table + "throughput_points", 100 - 100 * value_of(name));
    }

    void speed(const std::string& name, const std::string& table, const char* key, const char* unit,
               double scale) {
        set(name, table + "throughput_unit", unit);
        set(name, table + key, scale * value_of(name));
    }

    void number(const std::string& name, const std::string& key) { set(name, key, value_of(name)); }

    /// Does nothing unless the macro `name` is defined.
    void set(const std::string& name, const std::string& key, Setting::Value value) {
        if (!config_.has(name))
            return;
        std::erase_if(settings_, [&](const Setting& setting) { return setting.key == key; });
        settings_.push_back({key, std::move(value), config_.line_of(name), config_.file_of(name)});
    }

    [[nodiscard]] double value_of(const std::string& name) const {
        const std::optional<double> value = config_.has(name) ? config_.value(name) : 0.0;
        if (!value)
            refuse_macro(config_, name, "a number");
        return *value;
    }

    const Macros& config_;
    Settings settings_;
};

} // namespace

Settings config_settings(const Macros& config) {
    return Translator(config).translate();
}

Strings giant_traces(const Macros& config) {
    return strings_in(config, "DEFAULT_GIANT_TRACEFILES");
}

Settings heap_settings(const Macros& config) {
    return Translator(config).translate_heap();
}

} // namespace mdriver
