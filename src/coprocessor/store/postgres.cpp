#include <fmt/format.h>
#include <libpq-fe.h>
#include <poll.h>
#include <sys/eventfd.h>

#include <thread>

#include "coprocessor/store/database.hpp"
#include "core/files.hpp"

namespace bioeth::coprocessor {
namespace {

constexpr Oid kByteaType = 17;
constexpr Oid kBigintType = 20;
constexpr int kBinaryFormat = 1;

class PostgresConnection final : public Connection {
public:
    explicit PostgresConnection(const std::string& url) : connection_{nullptr, PQfinish} {
        // A server that has gone silent is given up in about 20 s, and of several hosts the one that takes writes is
        // chosen. The URL comes last, so that it can override the rest. PgBouncer refuses `options`, so there are none.
        const std::array<const char*, 8> names{"connect_timeout",
                                               "keepalives_idle",
                                               "keepalives_interval",
                                               "keepalives_count",
                                               "tcp_user_timeout",
                                               "target_session_attrs",
                                               "dbname",
                                               nullptr};
        const std::array<const char*, 8> values{"10", "10", "3", "3", "20000", "read-write", url.c_str(), nullptr};
        connection_.reset(PQconnectdbParams(names.data(), values.data(), 1));
        if (PQstatus(get()) != CONNECTION_OK) fail_now();
        PQsetNoticeProcessor(
            get(), [](void*, const char*) {}, nullptr);
    }

    [[nodiscard]] bool is_alive() const override {
        // An idle connection is silent, unless the server has said goodbye.
        pollfd socket{PQsocket(get()), POLLIN, 0};
        return poll(&socket, 1, 0) == 0;
    }

    Rows run(const std::string& sql, const std::vector<Parameter>& parameters) override {
        if (PQtransactionStatus(get()) != PQTRANS_IDLE) return execute(sql, parameters);
        open_transaction();
        try {
            auto rows = execute(sql, parameters);
            execute("COMMIT", {});
            return rows;
        } catch (const Error&) {
            PQclear(PQexec(get(), "ROLLBACK"));
            throw;
        }
    }

    Rows execute(const std::string& sql, const std::vector<Parameter>& parameters) const {
        std::vector<Bytes> numbers(parameters.size());
        std::vector<Oid> types;
        std::vector<const char*> values;
        std::vector<int> sizes;
        for (const auto& parameter : parameters) {
            const auto* number = std::get_if<std::uint64_t>(&parameter.value);
            if (number != nullptr) numbers[types.size()] = big_endian(*number, 8);
            const auto bytes = text_of(number != nullptr ? numbers[types.size()] : std::get<ByteView>(parameter.value));
            types.push_back(number != nullptr ? kBigintType : kByteaType);
            values.push_back(bytes.empty() ? "" : bytes.data());
            sizes.push_back(static_cast<int>(bytes.size()));
        }
        const std::vector formats(parameters.size(), kBinaryFormat);
        const std::unique_ptr<PGresult, decltype(&PQclear)> result{
            PQexecParams(get(), sql.c_str(), static_cast<int>(parameters.size()), types.data(), values.data(),
                         sizes.data(), formats.data(), kBinaryFormat),
            PQclear};
        const auto status = PQresultStatus(result.get());
        if (status != PGRES_COMMAND_OK && status != PGRES_TUPLES_OK) fail_now();
        // Behind a pooler, a connection can inherit another's LISTEN.
        drop_notifications();

        Rows rows;
        for (int row = 0; row < PQntuples(result.get()); ++row) {
            auto& columns = rows.emplace_back();
            for (int column = 0; column < PQnfields(result.get()); ++column) {
                const char* data = PQgetvalue(result.get(), row, column);
                columns.emplace_back(data, data + PQgetlength(result.get(), row, column));
            }
        }
        return rows;
    }

    void begin() override {
        open_transaction();
        execute("SELECT pg_advisory_xact_lock(hashtext('bioeth'))", {});
    }

    void drop_notifications() const {
        while (auto* notice = PQnotifies(get())) PQfreemem(notice);
    }

    [[nodiscard]] PGconn* get() const { return connection_.get(); }

    [[noreturn]] void fail_now() const {
        const std::string_view message = PQerrorMessage(get());
        fail(Errc::unreachable, "PostgreSQL failed: {}", printable(message.substr(0, message.find('\n')), 200));
    }

private:
    /// A pooler may give each transaction another session, with whatever its last user has set: pg_dump empties the
    /// search path. And under a stricter isolation, a transaction would not see what it has waited for.
    void open_transaction() const {
        const std::unique_ptr<PGresult, decltype(&PQclear)> result{
            PQexec(get(),
                   "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL search_path TO DEFAULT;"
                   " SET LOCAL synchronous_commit = on; SET LOCAL idle_in_transaction_session_timeout = '60s'"),
            PQclear};
        if (PQresultStatus(result.get()) != PGRES_COMMAND_OK) fail_now();
    }

    std::unique_ptr<PGconn, decltype(&PQfinish)> connection_;
};

class Postgres final : public Database {
public:
    explicit Postgres(std::string url) : url_{std::move(url)}, listener_{[this] { listen_until_stopped(); }} {}
    ~Postgres() override { eventfd_write(stop_.get(), 1); }

    [[nodiscard]] std::uint64_t size() override {
        return number_in(run("SELECT pg_database_size(current_database())"));
    }
    [[nodiscard]] bool scrub_files() override {
        // A plain VACUUM only marks the space as free. This cannot run in a transaction.
        PostgresConnection{url_}.execute(fmt::format("VACUUM FULL {}", fmt::join(kTablesOfCiphertexts, ", ")), {});
        return true;
    }
    void announce() override {
        // Through a pooler the notice may reach nobody. Other workers then find the news when they next look.
        wake();
        run("NOTIFY bioeth");
    }

private:
    [[nodiscard]] std::unique_ptr<Connection> connect() const override {
        return std::make_unique<PostgresConnection>(url_);
    }

    /// False when it is time to stop.
    [[nodiscard]] bool wait_on(int socket, int milliseconds) const {
        std::array<pollfd, 2> watched{{{socket, POLLIN, 0}, {stop_.get(), POLLIN, 0}}};
        poll(watched.data(), watched.size(), milliseconds);
        return watched[1].revents == 0;
    }

    void listen_until_stopped() {
        do {
            try {
                PostgresConnection connection{url_};
                connection.run("LISTEN bioeth", {});
                do {
                    if (PQconsumeInput(connection.get()) != 1) connection.fail_now();
                    connection.drop_notifications();
                    wake();
                } while (wait_on(PQsocket(connection.get()), -1));
            } catch (const Error&) {
                // Requests report the outage. Here it only means trying again.
            }
        } while (wait_on(-1, 1000));
    }

    std::string url_;
    Descriptor stop_{eventfd(0, EFD_CLOEXEC)};
    std::jthread listener_;
};

}  // namespace

std::unique_ptr<Database> open_postgres(const std::string& url) {
    char* problem = nullptr;
    const std::unique_ptr<PQconninfoOption, decltype(&PQconninfoFree)> options{PQconninfoParse(url.c_str(), &problem),
                                                                               PQconninfoFree};
    // libpq's own message would quote the URL.
    PQfreemem(problem);
    if (!options) fail(Errc::bad_input, "the PostgreSQL URL is malformed");
    for (const auto* option = options.get(); option->keyword != nullptr; ++option) {
        if (std::string_view{option->keyword} == "password" && option->val != nullptr) {
            fail(Errc::bad_input, "a password in the PostgreSQL URL shows in the process list; put it in a PGPASSFILE");
        }
    }
    return std::make_unique<Postgres>(url);
}

}  // namespace bioeth::coprocessor
