# The decoders are compiled again with coverage. What they call comes from the ordinary build.
set(src ${checkout}/src)
file(GLOB built ${checkout}/build/src/ceremony/*.a ${checkout}/build/src/chain/*.a ${checkout}/build/src/fhe/*.a ${checkout}/build/src/http/*.a
    ${checkout}/build/src/protocol/*.a)
pkg_check_modules(toml REQUIRED IMPORTED_TARGET tomlplusplus)

function(protocol_fuzzer name)
    list(TRANSFORM ARGN PREPEND ${src}/ OUTPUT_VARIABLE decoders)
    add_executable(${name} ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/${name}.cpp ${decoders})
    # The ordinary build has them too, in one object with their neighbours. The first definition is taken.
    target_link_options(${name} PRIVATE LINKER:--allow-multiple-definition)
    target_include_directories(${name} PRIVATE ${checkout}/tfhe-shim/include)
    target_link_libraries(${name} PRIVATE "$<LINK_GROUP:RESCAN,${built}>" bioeth_core PkgConfig::toml
        curl ssl crypto secp256k1 tbb)
endfunction()
list(JOIN built , built)
protocol_fuzzer(chain_fuzzer chain/abi.cpp chain/contract.cpp chain/node_error.cpp chain/replies.cpp chain/revert.cpp
    chain/rpc.cpp)
protocol_fuzzer(wire_fuzzer chain/abi.cpp http/exchange.cpp http/claims.cpp http/request_reader.cpp http/socket.cpp
    protocol/batch_messages.cpp protocol/messages.cpp)
protocol_fuzzer(ceremony_fuzzer ceremony/http_post.cpp ceremony/message.cpp ceremony/plan.cpp ceremony/powers.cpp
    protocol/key_manifest.cpp)
protocol_fuzzer(batch_proof_fuzzer fhe/batch/proof_bytes.cpp)
protocol_fuzzer(beacon_request_fuzzer gateway/request/allele.cpp gateway/request/beacon_request.cpp gateway/request/filters.cpp gateway/request/subject.cpp
    gateway/request/wire.cpp client/dataset/panel.cpp)
target_link_libraries(beacon_request_fuzzer PRIVATE bioeth_genomics)
