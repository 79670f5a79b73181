/** Lines that are already styled and cut to fit. */
import { Text } from 'ink';

export function Lines({ lines }: { readonly lines: readonly string[] }) {
  // An empty Text would take no room at all.
  return lines.map((line, row) => (
    <Text key={row} wrap="truncate">
      {line || ' '}
    </Text>
  ));
}
