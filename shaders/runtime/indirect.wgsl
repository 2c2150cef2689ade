// Turns the count of a `threads_from` into the arguments of a dispatch, folded into rows where it is too long.

struct Rule {
    word: u32,
    most: u32,
    times: u32,
    workgroup_width: u32,
    longest_unfolded: u32,
    folded_row: u32,
}

@group(0) @binding(0) var<uniform> rule: Rule;
@group(0) @binding(1) var<storage> words: array<u32>;
@group(0) @binding(2) var<storage, read_write> workgroups: vec3u;

fn divide_up(count: u32, size: u32) -> u32 {
    return count / size + u32(count % size != 0u);
}

@compute @workgroup_size(1)
fn main() {
    let count = divide_up(min(words[rule.word], rule.most) * rule.times, rule.workgroup_width);
    let folded = vec3u(rule.folded_row, divide_up(count, rule.folded_row), 1u);
    workgroups = select(vec3u(count, 1u, 1u), folded, count > rule.longest_unfolded);
}
