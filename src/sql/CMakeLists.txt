find_package(SQLite3 3.35 REQUIRED GLOBAL)
bioeth_module(sql LINKS bioeth_core SQLite::SQLite3)
