// Reads what `rigwire/kit` exports, with its comments, by the TypeScript compiler.

import { dirname, resolve } from 'node:path';
import ts from 'typescript';

const ENTRY = resolve('src/kit.ts');
/** Shapes that the kit's functions take or give, by subject. They are described, though not exported by name. */
const UNEXPORTED = { geometry: ['Polygons', 'GeometryData'], particles: ['Cloud', 'ScriptPass'] };
const oneLine = (text) => text.replace(/\s+/g, ' ').trim();
const tagOf = (symbol, name) => symbol.getJsDocTags().find((tag) => tag.name === name);

function compile() {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, resolve('.'));
  return ts.createProgram([ENTRY], { ...options, types: [] });
}

/** A subject for each file of src/api, in the kit's order, with an entry for each name. */
export function kitSubjects() {
  const program = compile();
  const checker = program.getTypeChecker();
  const helpOf = (symbol) =>
    oneLine(ts.displayPartsToString(symbol.getDocumentationComment(checker)));
  const isOurs = ({ declarations = [] }) =>
    declarations.some((node) => !node.getSourceFile().fileName.includes('node_modules'));

  /** As a call, with the names of its parameters, if it is a function. */
  function usageOf(name, type) {
    const [signature] = type.getNonNullableType().getCallSignatures();
    return signature ? callOf(name, signature) : name;
  }

  function callOf(name, { parameters }) {
    const labels = parameters.map((parameter) => {
      const { dotDotDotToken, initializer, questionToken } = parameter.valueDeclaration;
      return `${dotDotDotToken ? '...' : ''}${labelOf(parameter)}${initializer || questionToken ? '?' : ''}`;
    });
    return `${name}(${labels.join(', ')})`;
  }

  /** A parameter that is taken apart, or is the key of a cached function, is named after its type. */
  function labelOf(parameter) {
    const { name } = parameter.valueDeclaration;
    if (ts.isArrayBindingPattern(name)) return name.getText();
    if (ts.isIdentifier(name) && name.text !== 'key') return name.text;
    const type = checker.typeToString(checker.getTypeOfSymbol(parameter));
    const [word] = /\b(?!Pick|Partial|Readonly)[A-Z]\w*/.exec(type) ?? ['options'];
    return word.endsWith('Array') ? 'values' : word[0].toLowerCase() + word.slice(1);
  }

  const fieldsOf = (type) =>
    (type.isUnion() ? type.types : [type])
      .flatMap((member) => member.getProperties())
      .filter((field, at, all) => all.findIndex(({ name }) => name === field.name) === at)
      .filter(
        (field) =>
          isOurs(field) && !isErrorName(field) && !tagOf(field, 'internal') && !isPrivate(field),
      )
      .map((field) => ({
        usage: usageOf(field.name, checker.getTypeOfSymbol(field)),
        help: helpOf(field),
        owner: field.declarations[0].parent.name?.text,
      }));

  function entryOf(exported) {
    const { name } = exported;
    const symbol =
      exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const isValue = Boolean(symbol.flags & ts.SymbolFlags.Value) && !isTypeOnly(exported);
    const isShape = symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class);
    const type =
      isShape || !isValue
        ? checker.getDeclaredTypeOfSymbol(symbol)
        : checker.getTypeOfSymbol(symbol);
    const declaration = name.startsWith('define') && type.getCallSignatures()[0].parameters[0];
    const isNamespace = isValue && type.getProperties().length && isLiteralOfFunctions(type);
    const deprecation = tagOf(exported, 'deprecated') ?? tagOf(symbol, 'deprecated');
    const fields = declaration
      ? fieldsOf(checker.getTypeOfSymbol(declaration))
      : isShape || isNamespace
        ? fieldsOf(type)
        : [];
    const [creation] = isValue ? checker.getTypeOfSymbol(symbol).getConstructSignatures() : [];
    return {
      name,
      isValue,
      usage: creation
        ? callOf(`new ${name}`, creation)
        : isValue && !declaration
          ? usageOf(name, type)
          : name,
      help: helpOf(exported) || helpOf(symbol),
      deprecation: deprecation && oneLine(ts.displayPartsToString(deprecation.text)),
      fields,
    };
  }

  const isLiteralOfFunctions = (type) =>
    type.symbol?.flags & ts.SymbolFlags.ObjectLiteral &&
    type.getProperties().some((field) => checker.getTypeOfSymbol(field).getCallSignatures().length);

  const interfaceNamed = (name) =>
    program
      .getSourceFiles()
      .filter(
        ({ fileName }) =>
          /\/src\/(geometry|kit)\//.test(fileName) && !fileName.includes('node_modules'),
      )
      .map((file) => checker.getSymbolAtLocation(file).exports.get(name))
      .find(Boolean);

  return program.getSourceFile(ENTRY).statements.map(({ moduleSpecifier }) => {
    const file = program.getSourceFile(resolve(dirname(ENTRY), moduleSpecifier.text));
    const [, name] = /(\w+)\.ts$/.exec(file.fileName);
    return {
      title: name[0].toUpperCase() + name.slice(1),
      help: oneLine(/^(\/\/.*\n)+/.exec(file.text)[0].replaceAll('//', '')),
      entries: [
        ...checker.getExportsOfModule(checker.getSymbolAtLocation(file)),
        ...(UNEXPORTED[name] ?? []).map(interfaceNamed),
      ].map(entryOf),
    };
  });
}

const isTypeOnly = ({ declarations: [node] }) => ts.isTypeOnlyImportOrExportDeclaration(node);
const isErrorName = ({ name, declarations: [node] }) =>
  name === 'name' && ts.isClassLike(node.parent);
const isPrivate = ({ declarations: [node] }) =>
  ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier;
