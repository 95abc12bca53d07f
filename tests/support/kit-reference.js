// Reads what `rigwire/kit` exports, with its comments, by the TypeScript compiler.

import { dirname, resolve } from 'node:path';
import ts from 'typescript';

const ENTRY = resolve('src/kit.ts');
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
    if (!signature) return name;
    const parameters = signature.parameters.map(({ valueDeclaration: node }) => {
      const label = ts.isIdentifier(node.name) ? node.name.text : labelOf(node);
      return `${node.dotDotDotToken ? '...' : ''}${label}${node.initializer || node.questionToken ? '?' : ''}`;
    });
    return `${name}(${parameters.join(', ')})`;
  }

  /** A parameter that is taken apart has no name, so its type gives it one. */
  function labelOf({ type }) {
    const name = type?.getText().match(/^[A-Z]\w*/)?.[0] ?? 'options';
    return name[0].toLowerCase() + name.slice(1);
  }

  const fieldsOf = (type) =>
    (type.isUnion() ? type.types : [type])
      .flatMap((member) => member.getProperties())
      .filter((field, at, all) => all.findIndex(({ name }) => name === field.name) === at)
      .filter((field) => isOurs(field) && !tagOf(field, 'internal') && !isPrivate(field))
      .map((field) => ({
        usage: usageOf(field.name, checker.getTypeOfSymbol(field)),
        help: helpOf(field),
        owner: field.declarations[0].parent.name?.text,
      }));

  function entryOf(exported) {
    const { name } = exported;
    const symbol = checker.getAliasedSymbol(exported);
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
    return {
      name,
      isValue,
      usage: isValue && !isShape ? usageOf(name, type) : name,
      help: helpOf(exported) || helpOf(symbol),
      deprecation: deprecation && oneLine(ts.displayPartsToString(deprecation.text)),
      fields,
    };
  }

  const isLiteralOfFunctions = (type) =>
    type.symbol?.flags & ts.SymbolFlags.ObjectLiteral &&
    type.getProperties().some((field) => checker.getTypeOfSymbol(field).getCallSignatures().length);

  return program.getSourceFile(ENTRY).statements.map(({ moduleSpecifier }) => {
    const file = program.getSourceFile(resolve(dirname(ENTRY), moduleSpecifier.text));
    const [, name] = /(\w+)\.ts$/.exec(file.fileName);
    return {
      title: name[0].toUpperCase() + name.slice(1),
      help: oneLine(/^(\/\/.*\n)+/.exec(file.text)[0].replaceAll('//', '')),
      entries: checker.getExportsOfModule(checker.getSymbolAtLocation(file)).map(entryOf),
    };
  });
}

const isTypeOnly = ({ declarations: [node] }) => ts.isTypeOnlyImportOrExportDeclaration(node);
const isPrivate = ({ declarations: [node] }) =>
  ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier;
