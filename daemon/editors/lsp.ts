import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { TextDocument } from 'vscode-languageserver-textdocument';
import {
  createConnection,
  DiagnosticSeverity,
  MessageType,
  ShowMessageNotification,
  TextDocuments,
  TextDocumentSyncKind,
  type Diagnostic,
  type TextEdit,
} from 'vscode-languageserver/node';
import type { FileCheck } from '../../api-schema/files.js';
import { errorMessage } from '../system/errors.js';
import { VERSION } from '../system/installation.js';
import type { Client } from './client/client.js';

/** Typing has to pause this long before a buffer is checked. */
const PAUSE_MS = 150;

/** A language server on these streams: diagnostics from the hooks, and formatting by their fixers. */
export function serveLsp(
  client: Client,
  input: NodeJS.ReadableStream,
  output: NodeJS.WritableStream,
): void {
  const connection = createConnection(input, output);
  const documents = new TextDocuments(TextDocument);
  const timers = new Map<string, NodeJS.Timeout>();
  /** Checks of one file take turns: cancelling one would cost its warm tools. */
  const turns = new Map<string, Promise<unknown>>();
  const told = new Set<string>();

  const tellOnce = (message: string): void => {
    if (!told.has(message)) {
      void connection.sendNotification(ShowMessageNotification.type, {
        type: MessageType.Warning,
        message: `hookd: ${message}`,
      });
    }
    told.add(message);
  };

  const check = async (document: TextDocument): Promise<FileCheck | undefined> => {
    if (!document.uri.startsWith('file:')) return undefined;
    const file = fileURLToPath(document.uri);
    try {
      const result = await client.call('files.check', {
        cwd: nearestFolder(file),
        path: file,
        content: document.getText(),
      });
      if (result.untrusted.length > 0) {
        tellOnce(
          'This checkout has code that you have not run, so only built-in hooks check it. Run `hookd trust`.',
        );
      }
      return result;
    } catch (error) {
      if (!errorMessage(error).includes('not in a git repository')) tellOnce(errorMessage(error));
      return undefined;
    }
  };

  const publish = async (uri: string): Promise<void> => {
    const document = documents.get(uri);
    if (!document) return;
    const { version } = document;
    const result = await check(document);
    if (documents.get(uri)?.version !== version) return;
    const diagnostics = (result?.diagnostics ?? []).map((diagnostic) =>
      toLsp(document, diagnostic),
    );
    await connection.sendDiagnostics({ uri, version, diagnostics });
  };

  const schedule = ({ document: { uri } }: { document: TextDocument }): void => {
    clearTimeout(timers.get(uri));
    const timer = setTimeout(() => {
      const isLatest = (): boolean => timers.get(uri) === timer;
      turns.set(
        uri,
        Promise.resolve(turns.get(uri))
          .then(() => (isLatest() ? publish(uri) : undefined))
          .catch(() => undefined),
      );
    }, PAUSE_MS);
    timers.set(uri, timer);
  };

  connection.onInitialize(() => ({
    serverInfo: { name: 'hookd', version: VERSION },
    capabilities: {
      textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
      documentFormattingProvider: true,
    },
  }));
  documents.onDidChangeContent(schedule);
  documents.onDidSave(schedule);
  documents.onDidClose(({ document: { uri } }) => {
    clearTimeout(timers.get(uri));
    timers.delete(uri);
    turns.delete(uri);
    void connection.sendDiagnostics({ uri, diagnostics: [] });
  });
  connection.onDocumentFormatting(async ({ textDocument: { uri } }) => {
    const document = documents.get(uri);
    const version = document?.version;
    const fixed = document && (await check(document))?.fixed;
    // An edit made from older text would undo what was typed since.
    return document && fixed !== undefined && document.version === version
      ? [editTo(document, fixed)]
      : [];
  });
  documents.listen(connection);
  connection.listen();
}

function toLsp(
  document: TextDocument,
  { hook, message, line = 1, column = 1, severity }: FileCheck['diagnostics'][number],
): Diagnostic {
  const start = document.positionAt(document.offsetAt({ line: line - 1, character: column - 1 }));
  const rest = document
    .getText({ start, end: { line: start.line + 1, character: 0 } })
    .replace(/\r?\n$/, '');
  return {
    range: { start, end: { line: start.line, character: start.character + rest.length } },
    severity: severity === 'error' ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    source: 'hookd',
    code: hook,
    message,
  };
}

/** Replaces only the lines that differ, so that the editor keeps its cursor and marks. */
function editTo(document: TextDocument, fixed: string): TextEdit {
  const [before, after] = [document.getText(), fixed].map((text) => text.split(/(?<=\n)/)) as [
    string[],
    string[],
  ];
  let [start, end] = [0, document.getText().length];
  while (before.length > 0 && before[0] === after[0]) {
    start += (before.shift(), after.shift() ?? '').length;
  }
  while (before.length > 0 && before.at(-1) === after.at(-1)) {
    end -= (before.pop(), after.pop() ?? '').length;
  }
  return {
    range: { start: document.positionAt(start), end: document.positionAt(end) },
    newText: after.join(''),
  };
}

/** A new file's folder may not exist until it is saved. */
function nearestFolder(file: string): string {
  const folder = path.dirname(file);
  return fs.existsSync(folder) || folder === file ? folder : nearestFolder(folder);
}
