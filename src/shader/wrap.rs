//! The module that a pipeline is made from, with a compute entry point wrapped where the runtime needs that.

use naga::{BinaryOperator, BuiltIn, Expression, Function, Handle, Module, Span, Statement, TypeInner};

use super::Shader;
use super::reflect::undecorate;

/// A dispatch of more workgroups than one axis holds is folded into rows of this many.
pub const FOLDED_ROW: u32 = 1024;

/// The private variable of `lightlab::debug` that says which thread is running.
const DEBUG_THREAD: &str = "debug_thread";

impl Shader {
    /// Only the named entry points and what they use. If `folded`, a compute entry point sees a folded dispatch as
    /// one long row.
    pub fn module_for(&self, entries: &[&str], folded: bool) -> Module {
        let mut module = self.module.clone();
        module.entry_points.retain(|entry| entries.contains(&entry.name.as_str()));
        naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
        let is_debug_thread = |global: &naga::GlobalVariable| {
            global.name.as_deref().is_some_and(|name| name != DEBUG_THREAD && undecorate(name) == DEBUG_THREAD)
        };
        let debug_thread = module.global_variables.fetch_if(is_debug_thread);
        let is_compute = matches!(&module.entry_points[..], [entry] if entry.stage == naga::ShaderStage::Compute);
        if is_compute && (folded || debug_thread.is_some()) {
            wrap(&mut module, folded, debug_thread);
        }
        module
    }
}

/// Turns the entry point into a function, and calls it from a new one that prepares its arguments.
fn wrap(module: &mut Module, folded: bool, debug_thread: Option<Handle<naga::GlobalVariable>>) {
    let inner = TypeInner::Vector { size: naga::VectorSize::Tri, scalar: naga::Scalar::U32 };
    let vec3u = module.types.insert(naga::Type { name: None, inner }, Span::UNDEFINED);
    let mut body = std::mem::take(&mut module.entry_points[0].function);
    let mut wrapper =
        Wrapper { function: Function { name: body.name.clone(), ..Function::default() }, inputs: Vec::new() };

    let thread_id = naga::Binding::BuiltIn(BuiltIn::GlobalInvocationId);
    let group_id = naga::Binding::BuiltIn(BuiltIn::WorkGroupId);
    let mut thread = wrapper.input(&thread_id, vec3u);
    let group = wrapper.input(&group_id, vec3u);
    if folded {
        let [width, height, _] = module.entry_points[0].workgroup_size;
        let row = wrapper.add(Expression::AccessIndex { base: group, index: 1 });
        // Each row moves on along x, and wraps y back to the first row's.
        thread = wrapper.unfold(thread, row, [FOLDED_ROW * width, height.wrapping_neg(), 0], vec3u);
        let group = wrapper.unfold(group, row, [FOLDED_ROW, u32::MAX, 0], vec3u);
        wrapper.inputs = vec![(thread_id, thread), (group_id, group)];
    }
    if let Some(global) = debug_thread {
        let pointer = wrapper.add(Expression::GlobalVariable(global));
        wrapper.function.body.push(Statement::Store { pointer, value: thread }, Span::UNDEFINED);
    }

    let mut arguments = Vec::new();
    for argument in &mut body.arguments {
        arguments.push(match (argument.binding.take(), &module.types[argument.ty].inner) {
            (Some(binding), _) => wrapper.input(&binding, argument.ty),
            (None, TypeInner::Struct { members, .. }) => {
                let bound = members.iter().filter_map(|member| Some((member.binding.as_ref()?, member.ty)));
                let components = bound.map(|(binding, ty)| wrapper.input(binding, ty)).collect();
                wrapper.add(Expression::Compose { ty: argument.ty, components })
            }
            (None, _) => unreachable!("a valid entry point's argument is a built-in or a struct of them"),
        });
    }
    let function = module.functions.append(body, Span::UNDEFINED);
    wrapper.function.body.push(Statement::Call { function, arguments, result: None }, Span::UNDEFINED);
    wrapper.function.body.push(Statement::Return { value: None }, Span::UNDEFINED);
    module.entry_points[0].function = wrapper.function;
}

struct Wrapper {
    function: Function,
    /// What the wrapped function gets for each built-in.
    inputs: Vec<(naga::Binding, Handle<Expression>)>,
}

impl Wrapper {
    fn add(&mut self, expression: Expression) -> Handle<Expression> {
        let needs_emit = !expression.needs_pre_emit();
        let handle = self.function.expressions.append(expression, Span::UNDEFINED);
        if needs_emit {
            self.function.body.push(Statement::Emit(naga::Range::new_from_bounds(handle, handle)), Span::UNDEFINED);
        }
        handle
    }

    fn input(&mut self, binding: &naga::Binding, ty: Handle<naga::Type>) -> Handle<Expression> {
        if let Some((_, value)) = self.inputs.iter().find(|(known, _)| known == binding) {
            return *value;
        }
        let value = self.add(Expression::FunctionArgument(self.function.arguments.len() as u32));
        self.function.arguments.push(naga::FunctionArgument { name: None, ty, binding: Some(binding.clone()) });
        self.inputs.push((binding.clone(), value));
        value
    }

    /// `id + step * row`
    fn unfold(
        &mut self,
        id: Handle<Expression>,
        row: Handle<Expression>,
        step: [u32; 3],
        ty: Handle<naga::Type>,
    ) -> Handle<Expression> {
        let components = step.map(|value| self.add(Expression::Literal(naga::Literal::U32(value)))).to_vec();
        let step = self.add(Expression::Compose { ty, components });
        let shift = self.add(Expression::Binary { op: BinaryOperator::Multiply, left: step, right: row });
        self.add(Expression::Binary { op: BinaryOperator::Add, left: id, right: shift })
    }
}
