export interface AwsSignIn {
  readonly profile?: string | undefined;
  readonly role_arn?: string | undefined;
  readonly external_id?: string | undefined;
  readonly region?: string | undefined;
}

/** Who the run is to AWS, as part of a scope. */
export function signInScope({ profile, role_arn }: AwsSignIn): string {
  // A role names its account, whichever credentials assume it.
  return role_arn
    ? `role ${role_arn}`
    : `profile ${profile ?? process.env.AWS_PROFILE ?? 'default'}`;
}

/** `aws` for a lone payer; `aws (payer-eu)` among several. */
export function payerName(
  payer: AwsSignIn & { readonly name?: string | undefined },
  all: readonly AwsSignIn[],
): string {
  const own = [payer.profile, payer.role_arn?.split(':')[4]].filter(Boolean).join(' ') || 'default';
  const label = payer.name ?? (all.length > 1 ? own : undefined);
  return label ? `aws (${label})` : 'aws';
}
