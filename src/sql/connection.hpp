#pragma once

#include <variant>

#include "core/bytes.hpp"

namespace bioeth::sql {

/// A BIGINT or a BYTEA. Nothing else is stored, so one SQL serves both engines.
struct Parameter {
    Parameter(std::uint64_t number) : value{number} {}
    template <typename Enum>
        requires std::is_enum_v<Enum>
    Parameter(Enum choice) : value{static_cast<std::uint64_t>(choice)} {}
    Parameter(ByteView bytes) : value{bytes} {}
    Parameter(const Bytes& bytes) : value{ByteView{bytes}} {}
    template <std::size_t Size, typename Tag>
    Parameter(const FixedBytes<Size, Tag>& fixed) : value{ByteView{fixed}} {}

    std::variant<std::uint64_t, ByteView> value;
};

/// Numbers come back big-endian.
using Row = std::vector<Bytes>;
using Rows = std::vector<Row>;

/// The result of a query for one BIGINT.
[[nodiscard]] inline std::uint64_t number_in(const Rows& rows) {
    return from_big_endian(rows.at(0).at(0));
}

/// One connection, for one thread at a time. Failures of the engine are Errc::unreachable.
class Connection {
public:
    virtual ~Connection() = default;

    /// Parameters are written $1, $2 and so on.
    virtual Rows run(const std::string& sql, const std::vector<Parameter>& parameters = {}) = 0;
    /// Starts a transaction that runs alone among all such transactions.
    virtual void begin() = 0;
    /// As far as can be told without a request.
    [[nodiscard]] virtual bool is_alive() const { return true; }
};

}  // namespace bioeth::sql
