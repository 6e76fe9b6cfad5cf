/* TFHE-rs primitives behind a C ABI. Lookups, scans and the protocol are built on these in C++.
 *
 * Ciphertexts cross as arrays of 64-bit words, mask first:
 *   big LWE    SHIM_RING_SIZE + 1 words, under the input key or the compute key
 *   small LWE  SHIM_SMALL_SIZE + 1 words
 *   GLWE       2 * SHIM_RING_SIZE words
 *   list       SHIM_RING_SIZE + count words: a compact list of at most SHIM_RING_SIZE values under the input key
 * The table key is the input key reversed. A block is a big LWE under the compute key, holding 2 bits at 2^59.
 *
 * Every pointer must be valid for the size given here, and outputs must not overlap inputs. Objects may be shared
 * among threads. No call unwinds: a panic is SHIM_FAILED. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { SHIM_RING_SIZE = 2048, SHIM_SMALL_SIZE = 918, SHIM_SQUASHED_SIZE = 4096 };
enum { SHIM_KEM_PUBLIC_SIZE = 1216, SHIM_KEM_CAPSULE_SIZE = 1120 };

typedef enum { SHIM_OK = 0, SHIM_REJECTED = 1, SHIM_FAILED = 2 } ShimStatus;
/* Two key switches, and then the keys of three blind rotations. */
typedef enum {
    SHIM_COMPUTE_TO_SMALL = 0,
    SHIM_INPUT_TO_SMALL,
    SHIM_TO_COMPUTE_KEY,
    SHIM_TO_TABLE_KEY,
    SHIM_TO_SQUASHED_KEY
} ShimKeyName;
typedef enum {
    SHIM_ADD = 0,
    SHIM_SUB,
    SHIM_MUL,
    SHIM_AND,
    SHIM_OR,
    SHIM_XOR,
    SHIM_MIN,
    SHIM_MAX,
    SHIM_DIV,
    SHIM_REM,
    SHIM_SHL,
    SHIM_SHR,
    SHIM_ROTL,
    SHIM_ROTR,
    SHIM_EQ,
    SHIM_NE,
    SHIM_GE,
    SHIM_GT,
    SHIM_LE,
    SHIM_LT
} ShimOperation;

typedef struct {
    const uint8_t* data;
    size_t size;
} ShimView;
typedef struct {
    size_t base_log;
    size_t levels;
} ShimGadget;
/* What a key has for bit `index` of the key that it starts from, level by level, finest first. In a key switch, a level
 * is a small LWE. In a rotation key it is a GLWE for each mask polynomial and one for the body. Towards the squashed
 * key, those have two mask polynomials and words of 128 bits. `words` is aligned for its words. */
typedef struct {
    ShimKeyName name;
    size_t index;
    ShimGadget gadget;
    ShimView words;
} ShimKeyPart;
/* `take` is called from several threads at once, and once for each part. It returns false to reject one. */
typedef struct {
    void* context;
    bool (*take)(void* context, const ShimKeyPart* part);
} ShimKeySink;
typedef struct ShimBuffer ShimBuffer;
typedef struct ShimPoints ShimPoints;
typedef struct ShimServerKey ShimServerKey;
typedef struct ShimCrs ShimCrs;
typedef struct ShimNtt ShimNtt;

ShimView shim_buffer_view(const ShimBuffer* buffer);
void shim_buffer_free(ShimBuffer* buffer);

/* A key switch from a key of SHIM_RING_SIZE, or a rotation key from one of SHIM_SMALL_SIZE, to a key of `to_size`. Its
 * `bodies` are in the order of ShimKeyPart, and aligned for their words. Only storing reads them. */
typedef struct {
    ShimGadget gadget;
    size_t to_size;
    uint8_t seed[16];
    ShimView bodies;
} ShimSeededKey;
typedef enum { SHIM_SWITCH = 0, SHIM_ROTATION, SHIM_RADIX, SHIM_SQUASHING, SHIM_RANDOM } ShimKeyKind;
/* These write the whole switch, or the ShimKeyPart of bit `index`, with bodies of zero. */
ShimStatus shim_switch_masks(const ShimSeededKey* key, uint64_t* out);
ShimStatus shim_rotation_masks(const ShimSeededKey* key, size_t index, void* out);
/* As shim_server_key_load() reads it. SHIM_RADIX takes two keys, a rotation and a switch, and the others one. */
ShimStatus shim_key_store(ShimKeyKind kind, const ShimSeededKey* keys, ShimBuffer** out);

/* Evaluation. The keys of ShimKeyName go to `sink`, and `out` keeps those that the calls below need. */
ShimStatus shim_server_key_load(ShimView stored, ShimKeySink sink, ShimServerKey** out);
void shim_server_key_free(ShimServerKey* key);
/* The key switch from the input key to the compute key. */
ShimStatus shim_input_to_block(const ShimServerKey* key, const uint64_t* big_lwe, uint64_t* out);
/* The library's centred rounding of each word to a multiple of 2^52, in those units. */
ShimStatus shim_switch_modulus(const uint64_t* small_lwe, size_t* out);
/* The library's key switch and bootstrap. `table` has 16 entries. */
ShimStatus shim_apply_table(const ShimServerKey* key, const uint64_t* block, const uint8_t* table, uint64_t* out);
/* As in a step of that bootstrap. `rows` holds a mask GLWE and then a body GLWE. */
ShimStatus shim_add_external_product(uint64_t* sum, const uint64_t* rows, const uint64_t* glwe);

/* Radix integers of `blocks` blocks, lowest first. A comparison writes one block. */
ShimStatus shim_radix_binary(const ShimServerKey* key, ShimOperation operation, size_t blocks, const uint64_t* left,
                             const uint64_t* right, uint64_t* out);
ShimStatus shim_radix_select(const ShimServerKey* key, const uint64_t* condition, size_t blocks,
                             const uint64_t* if_true, const uint64_t* if_false, uint64_t* out);
/* Writes (bits + 1) / 2 blocks of an oblivious pseudorandom function of `seed`. */
ShimStatus shim_radix_random(const ShimServerKey* key, ShimView seed, size_t bits, uint64_t* out);
/* The library's own lookup, which benchmarks compare ours with. Entry i has the public key i. */
ShimStatus shim_kv_store_get(const ShimServerKey* key, uint32_t entries, size_t blocks, const uint64_t* values,
                             const uint64_t* wanted, uint64_t* out);

/* A number of 512 bits, lowest word first, which is taken modulo the order of the curve's groups. */
typedef struct {
    __uint128_t words[4];
} ShimScalar;
ShimStatus shim_scalar_multiply_add(const ShimScalar* left, const ShimScalar* right, const ShimScalar* addend,
                                    ShimScalar* out);
/* Lists of points on BLS12-446, in the first or the second group of its pairing. A new one holds the generator times
 * each factor. */
ShimStatus shim_points_new(bool is_second, size_t count, const ShimScalar* factors, ShimPoints** out);
void shim_points_free(ShimPoints* points);
ShimStatus shim_points_store(const ShimPoints* points, ShimBuffer** out);
/* SHIM_REJECTED unless it is just `count` points on the curve. They may yet lie outside the group. */
ShimStatus shim_points_load(bool is_second, size_t count, ShimView stored, ShimPoints** out);
ShimStatus shim_points_check_group(const ShimPoints* points);
/* With a factor for each point. */
ShimStatus shim_points_scale(const ShimPoints* points, const ShimScalar* factors, ShimPoints** out);
/* The weighted sum of `count` points from `first` on, as a list of one. */
ShimStatus shim_points_sum(const ShimPoints* points, size_t first, size_t count, const __uint128_t* weights,
                           ShimPoints** out);
/* These two take lists of one. Sums are in the first group. SHIM_REJECTED unless e(a, b) = e(c, d). */
ShimStatus shim_points_add(const ShimPoints* left, const ShimPoints* right, ShimPoints** out);
ShimStatus shim_pairings_check_equal(const ShimPoints* a, const ShimPoints* b, const ShimPoints* c,
                                     const ShimPoints* d);

/* Proofs that each of at most `capacity` values is below 2^proven_bits, at the scale 2^(64 - value_bits). */
typedef struct {
    size_t capacity;
    uint64_t value_bits;
    uint64_t proven_bits;
} ShimProofShape;
/* Its CRS has twice so many points in the first group, and so many in the second. */
ShimStatus shim_crs_powers(ShimProofShape shape, size_t* out);
/* `id` has 16 bytes, and `separators` 88, which keep its proofs' hashes apart. */
ShimStatus shim_crs_store(ShimProofShape shape, const ShimPoints* first, const ShimPoints* second, const uint8_t* id,
                          const uint8_t* separators, ShimBuffer** out);
ShimStatus shim_crs_load(ShimView stored, ShimCrs** out);
void shim_crs_free(ShimCrs* crs);
ShimStatus shim_encrypt_and_prove(const ShimCrs* crs, const uint64_t* public_key, size_t count, const uint64_t* values,
                                  ShimView binding, uint64_t* list, ShimBuffer** proof);
/* SHIM_REJECTED for a proof that is malformed or does not hold. */
ShimStatus shim_verify(const ShimCrs* crs, const uint64_t* public_key, size_t count, const uint64_t* list,
                       ShimView binding, ShimView proof);
/* Adds an encryption of zeros, drawn from a hash of the list and `context`. */
ShimStatus shim_rerandomize(const uint64_t* public_key, size_t count, ShimView context, uint64_t* list);

/* The transform for products modulo X^size + 1 and `prime`. Arrays have `size` words, each below the prime.
 * SHIM_REJECTED unless the prime is 1 modulo 2 * size. */
ShimStatus shim_ntt_new(size_t size, uint64_t prime, ShimNtt** out);
void shim_ntt_free(ShimNtt* ntt);
ShimStatus shim_ntt_forward(const ShimNtt* ntt, uint64_t* values);
ShimStatus shim_ntt_add_product(const ShimNtt* ntt, uint64_t* sum, const uint64_t* left, const uint64_t* right);
/* Undoes the forward transform, but for a factor of `size`. */
ShimStatus shim_ntt_backward(const ShimNtt* ntt, uint64_t* values);

/* Exact products modulo X^size + 1 and the words' range. The size is SHIM_RING_SIZE, or for wide words twice that too.
 */
ShimStatus shim_product_64(const uint64_t* left, const uint64_t* right, uint64_t* out);
ShimStatus shim_product_128(size_t size, const __uint128_t* left, const __uint128_t* right, __uint128_t* out);

/* X-Wing. A secret and a key have 32 bytes. A malformed public key is SHIM_REJECTED. */
ShimStatus shim_kem_public_key(const uint8_t* secret, uint8_t* out);
ShimStatus shim_kem_encapsulate(const uint8_t* public_key, uint8_t* capsule, uint8_t* key);
ShimStatus shim_kem_decapsulate(const uint8_t* secret, const uint8_t* capsule, uint8_t* key);

/* Writes 32 bytes. */
ShimStatus shim_blake3(ShimView data, uint8_t* digest);

#ifdef __cplusplus
}
#endif
