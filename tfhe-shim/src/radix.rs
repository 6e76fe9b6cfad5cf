//! The library's operations on radix integers.

use crate::edge::*;
use crate::parameters::*;
use crate::server::ServerKey;
use tfhe::integer::prelude::ServerKeyDefaultCMux;
use tfhe::integer::server_key::KVStore;
use tfhe::integer::{BooleanBlock, IntegerCiphertext, RadixCiphertext};
use tfhe::shortint::ciphertext::{Ciphertext, NoiseLevel};

/// The library picks its carry algorithm by the size of the pool that it runs in. Coprocessors must agree on the
/// bytes of a result, so whatever may carry runs in a pool of the same size on every machine.
fn in_fixed_pool<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    thread_local! {
        static POOL: rayon::ThreadPool =
            rayon::ThreadPoolBuilder::new().num_threads(2).build().expect("threads start");
    }
    POOL.with(|pool| pool.install(work))
}

unsafe fn read(key: &ServerKey, words: *const u64, blocks: usize) -> RadixCiphertext {
    let words = unsafe { input(words, blocks * BIG_LWE) };
    words.chunks(BIG_LWE).map(|block| key.block(block, 3)).collect::<Vec<_>>().into()
}

unsafe fn write(blocks: &[Ciphertext], out: *mut u64) -> Option<()> {
    for (block, out) in blocks.iter().zip(unsafe { output(out, blocks.len() * BIG_LWE) }.chunks_mut(BIG_LWE)) {
        // Only the words cross the boundary, so `read` has to be able to assume this.
        assert!(block.carry_is_empty() && block.noise_level() <= NoiseLevel::NOMINAL);
        out.copy_from_slice(block.ct.as_ref());
    }
    Some(())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_radix_binary(
    key: &ServerKey,
    operation: u32,
    blocks: usize,
    left: *const u64,
    right: *const u64,
    out: *mut u64,
) -> Status {
    guarded(|| {
        let (left, right, radix) = unsafe { (&read(key, left, blocks), &read(key, right, blocks), &key.radix) };
        let truth = |block: BooleanBlock| RadixCiphertext::from(vec![block.into_raw_parts()]);
        let result = in_fixed_pool(|| {
            Some(match operation {
                0 => radix.add_parallelized(left, right),
                1 => radix.sub_parallelized(left, right),
                2 => radix.mul_parallelized(left, right),
                3 => radix.bitand_parallelized(left, right),
                4 => radix.bitor_parallelized(left, right),
                5 => radix.bitxor_parallelized(left, right),
                6 => radix.min_parallelized(left, right),
                7 => radix.max_parallelized(left, right),
                8 => radix.div_parallelized(left, right),
                9 => radix.rem_parallelized(left, right),
                10 => radix.left_shift_parallelized(left, right),
                11 => radix.right_shift_parallelized(left, right),
                12 => radix.rotate_left_parallelized(left, right),
                13 => radix.rotate_right_parallelized(left, right),
                14 => truth(radix.eq_parallelized(left, right)),
                15 => truth(radix.ne_parallelized(left, right)),
                16 => truth(radix.ge_parallelized(left, right)),
                17 => truth(radix.gt_parallelized(left, right)),
                18 => truth(radix.le_parallelized(left, right)),
                19 => truth(radix.lt_parallelized(left, right)),
                _ => return None,
            })
        })?;
        unsafe { write(result.blocks(), out) }
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_radix_select(
    key: &ServerKey,
    condition: &[u64; BIG_LWE],
    blocks: usize,
    if_true: *const u64,
    if_false: *const u64,
    out: *mut u64,
) -> Status {
    guarded(|| {
        let condition = BooleanBlock::new_unchecked(key.block(condition, 1));
        let (if_true, if_false) = unsafe { (read(key, if_true, blocks), read(key, if_false, blocks)) };
        let chosen = key.radix.if_then_else_parallelized(&condition, &if_true, &if_false);
        unsafe { write(chosen.blocks(), out) }
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_radix_random(key: &ServerKey, seed: View, bits: usize, out: *mut u64) -> Status {
    guarded(|| {
        let (seed, blocks) = (unsafe { seed.bytes() }, bits.div_ceil(2) as u64);
        let drawn = key.random.par_generate_oblivious_pseudo_random_unsigned_integer_bounded(
            seed,
            bits as u64,
            blocks,
            &key.radix,
        );
        unsafe { write(drawn.blocks(), out) }
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_kv_store_get(
    key: &ServerKey,
    entries: u32,
    blocks: usize,
    values: *const u64,
    wanted: *const u64,
    out: *mut u64,
) -> Status {
    guarded(|| {
        let mut store = KVStore::new();
        for entry in 0..entries {
            store.insert(entry, unsafe { read(key, values.add(entry as usize * blocks * BIG_LWE), blocks) });
        }
        let (found, _) = key.radix.kv_store_get(&store, &unsafe { read(key, wanted, blocks) });
        unsafe { write(found.blocks(), out) }
    })
}
