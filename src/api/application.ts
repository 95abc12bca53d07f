// Commands, file formats, services, monitors and messages.

export { argument } from '../commands/arguments.ts';
export { defineContainer } from '../commands/containers.ts';
export { defineCommand } from '../commands/define-command.ts';
export { defineService, subject } from '../commands/define-service.ts';
export { defineWriter } from '../commands/scene/writers.ts';
export { defineMessages } from '../core/messages/messages.ts';
export { defineMonitor } from '../kit/define-monitor.ts';
export { defineReader } from '../scene/files/readers.ts';
