import { z } from 'zod';
import type { Provider } from '../provider.js';

export const ibmcloud: Provider<{ cost_center?: string | undefined }> = {
  schema: z.never('is not available.'),
  sources: () => [],
};
