//! What is done round every request: asking for the token, wording errors, and the security headers.

use axum::Extension;
use axum::extract::Request;
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::auth::{Peer, refuse_other_sites};
use super::page::ui::Ui;
use super::server::Trust;
use super::{App, Problem, page};
use crate::output;

pub async fn guard(
    app: App,
    Extension(peer): Extension<Peer>,
    mut request: Request,
    next: Next,
) -> Result<Response, Problem> {
    let Some(caller) = app.caller(peer, request.headers()).await? else {
        let problem =
            Problem::new(StatusCode::UNAUTHORIZED, "give the token, as in `Authorization: Bearer TOKEN`");
        return Ok(([(header::WWW_AUTHENTICATE, "Bearer")], problem).into_response());
    };
    request.extensions().get::<Trust>().inspect(|trust| trust.grant());
    if !request.method().is_safe() {
        refuse_other_sites(request.headers())?;
        if !caller.can_write && request.uri().path() != "/logout" {
            return Err(Problem::new(StatusCode::FORBIDDEN, "this login or token can only read"));
        }
    }
    request.extensions_mut().insert(caller);
    Ok(next.run(request).await)
}

pub async fn dress(app: App, request: Request, next: Next) -> Response {
    let is_for_programs =
        ["/api/", "/metrics", "/healthz"].iter().any(|start| request.uri().path().starts_with(start));
    let (request, body) = request.into_parts();
    let ui = (!is_for_programs).then(|| Ui::of(&request));
    let request = Request::from_parts(request, body);
    let (mut head, body) = next.run(request).await.into_parts();
    let is_dressed = head
        .headers
        .get(header::CONTENT_TYPE)
        .is_some_and(|kind| !kind.as_bytes().starts_with(b"text/plain"));
    let problem = match head.extensions.remove::<Problem>() {
        Some(problem) => problem,
        // The router's own refusals, such as of a query, come as plain text.
        None if head.status.is_client_error() && !is_dressed => {
            let words = axum::body::to_bytes(body, 4096).await.unwrap_or_default();
            Problem::new(
                head.status,
                if words.is_empty() {
                    "this address does not take that method".into()
                } else {
                    String::from_utf8_lossy(&words)
                },
            )
        }
        None => return Response::from_parts(head, body),
    };
    head.headers.remove(header::CONTENT_LENGTH);
    head.headers.remove(header::CONTENT_TYPE);
    match ui {
        None => (head, [(header::CONTENT_TYPE, "application/problem+json")], output::json(&problem))
            .into_response(),
        Some(ui) => (head, page::for_problem(&app, ui, &problem).await).into_response(),
    }
}

pub async fn secure(mut response: Response) -> Response {
    let headers = response.headers_mut();
    headers.insert(header::CONTENT_SECURITY_POLICY, page::content_security_policy());
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.insert(header::REFERRER_POLICY, HeaderValue::from_static("same-origin"));
    headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    response
}
