import { serve } from './serve.js';

/** The access key that signed a request. */
export const signerOf = ({ headers }) =>
  /Credential=(\w+)\//.exec(headers.authorization ?? '')?.[1];

/** STS's AssumeRole. `roles` maps an ARN to `{ trusts, externalId?, key }`. */
export function securityTokenService(roles) {
  return serve((request) => {
    const form = new URLSearchParams(request.body);
    const role =
      form.get('Action') === 'AssumeRole' &&
      form.get('RoleSessionName') &&
      roles[form.get('RoleArn')];
    const headers = { 'content-type': 'text/xml' };
    if (
      !role ||
      role.trusts !== signerOf(request) ||
      (role.externalId ?? null) !== form.get('ExternalId')
    ) {
      const message = `User is not authorized to perform: sts:AssumeRole on resource: ${form.get('RoleArn')}`;
      return {
        status: 403,
        headers,
        body: `<ErrorResponse><Error><Code>AccessDenied</Code><Message>${message}</Message></Error></ErrorResponse>`,
      };
    }
    const credentials =
      `<AccessKeyId>${role.key}</AccessKeyId><SecretAccessKey>role-secret</SecretAccessKey>` +
      '<SessionToken>role-session-token</SessionToken><Expiration>2999-01-01T00:00:00Z</Expiration>';
    return {
      headers,
      body: `<AssumeRoleResponse><AssumeRoleResult><Credentials>${credentials}</Credentials></AssumeRoleResult></AssumeRoleResponse>`,
    };
  });
}

/** The SSO portal's GetRoleCredentials, for one token. */
export function ssoPortal({ token, key }) {
  return serve(({ url, headers }) =>
    url.pathname === '/federation/credentials' && headers['x-amz-sso_bearer_token'] === token
      ? {
          body: {
            roleCredentials: {
              accessKeyId: key,
              secretAccessKey: 'sso-secret',
              sessionToken: 'sso-session-token',
              expiration: 32e12,
            },
          },
        }
      : {
          status: 401,
          headers: { 'x-amzn-errortype': 'UnauthorizedException' },
          body: { message: 'Session token not found or invalid' },
        },
  );
}
