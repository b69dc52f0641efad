import { Help, type HelpConfiguration } from 'commander';
import { fold } from '../report/fold.js';

/** The least room in which a description stands beside its term, and not below it. */
const ROOM = 24;

export const HELP: HelpConfiguration = {
  // Other spellings would widen the list; each command's own help shows them.
  subcommandTerm: (command) => command.name(),
  minWidthToWrap: ROOM,
  commandUsage(command) {
    const usage = `Usage: ${Help.prototype.commandUsage.call(this, command)}`;
    return fold(usage, (this as Help).helpWidth).slice('Usage: '.length);
  },
  formatItem(term, termWidth, description, helper) {
    const width = helper.helpWidth ?? 80;
    if (width - termWidth - 4 >= ROOM) {
      return Help.prototype.formatItem.call(helper, term, termWidth, description, helper);
    }
    const below = description ? helper.boxWrap(description, width - 6).split('\n') : [];
    return [`  ${term}`, ...below].join('\n      ');
  },
};
