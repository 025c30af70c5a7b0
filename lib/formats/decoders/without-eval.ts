// The Basis transcoder's bindings compile their wrappers with `new Function`, which needs 'unsafe-eval'. These do the
// same with closures. They go last in the script's own scope, where a later declaration replaces an earlier one.
const CLOSURES = `
  function createNamedFunction(name, body) {
    return function (...values) { return body.apply(this, values); };
  }
  function embind__requireFunction(signature, pointer) {
    const call = Module["dynCall_" + readLatin1String(signature)];
    return (...values) => call(pointer, ...values);
  }
  function craftInvokerFunction(name, [resultType, thisType, ...types], classType, invoke, target) {
    const isMethod = thisType !== null && classType !== null;
    return function (...values) {
      const destructors = [];
      const wired = types.map((type, at) => type.toWireType(destructors, values[at]));
      if (isMethod) wired.unshift(thisType.toWireType(destructors, this));
      const result = invoke(target, ...wired);
      runDestructors(destructors);
      return resultType.name === "void" ? undefined : resultType.fromWireType(result);
    };
  }
  function readPackedValues(types, pointer) {
    return types.map((type) => type.readValueFromPointer((pointer += type.argPackAdvance) - type.argPackAdvance));
  }
  function __emval_get_method_caller(count, typesPointer) {
    const [resultType, ...types] = __emval_lookupTypes(count, typesPointer);
    return __emval_addMethodCaller((object, name, destructors, pointer) => {
      const values = readPackedValues(types, pointer);
      const result = object[name](...values);
      types.forEach((type, at) => type.deleteObject?.(values[at]));
      return resultType.isVoid ? undefined : resultType.toWireType(destructors, result);
    });
  }
  function craftEmvalAllocator(count) {
    return (Class, typesPointer, pointer) =>
      __emval_register(new Class(...readPackedValues(__emval_lookupTypes(count, typesPointer), pointer)));
  }
`;

const END_OF_SCOPE = "return BASIS.ready";

/** Only for the script whose hash is in `DECODER_FILES`. */
export const withoutEval = (script: string): string => script.replace(END_OF_SCOPE, () => CLOSURES + END_OF_SCOPE);
