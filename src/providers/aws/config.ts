import { z } from 'zod';
import {
  oneOrMany,
  parsedText,
  section,
  text,
  trueOrFalse,
  wholeNumber,
} from '../../config/fields.js';

const roleArn = parsedText(
  (written) => (/^arn:aws[\w-]*:iam::\d{12}:role\/\S+$/.test(written) ? written : undefined),
  'a role such as arn:aws:iam::111122223333:role/billing-reader',
);

/** How to sign in to AWS; also part of the `athena` section and of an S3 path. */
export const signInFields = {
  profile: text
    .optional()
    .describe('A profile of the AWS CLI, SSO included. Default: the usual AWS credentials.'),
  role_arn: roleArn.optional().describe('A role to assume with those credentials.'),
  external_id: text.optional().describe('The external id that the role asks for.'),
  region: text.optional().describe('Default: AWS_REGION, else us-east-1.'),
};

const teams = section({
  tag: text.optional().describe("Each account's team is its value of this tag."),
  ou_depth: wholeNumber(1, 5)
    .optional()
    .describe("Each account's team is its OU path, cut at this depth."),
}).refine(
  ({ tag, ou_depth }) => (tag === undefined) !== (ou_depth === undefined),
  'needs either tag or ou_depth.',
);

const payer = section({
  ...signInFields,
  name: text.optional().describe('What reports call this payer.'),
  payer_id: text.optional().describe('Fills Payer ID, which Cost Explorer does not give.'),
  direct: trueOrFalse
    .optional()
    .describe('Pull from Cost Explorer even beside a cloudability section.'),
  teams: teams.optional().describe('Take teams from AWS Organizations.'),
});

export type AwsPayer = z.output<typeof payer>;

export const awsSchema = oneOrMany(payer).check(
  z.superRefine((payers: AwsPayer[], check) => {
    const identities = payers.map(({ profile, role_arn }) => JSON.stringify([profile, role_arn]));
    identities.forEach((identity, index) => {
      if (identities.indexOf(identity) === index) return;
      check.addIssue({
        code: 'custom',
        path: [index],
        message: 'has the same profile and role as an earlier payer. Remove one.',
      });
    });
  }),
);
