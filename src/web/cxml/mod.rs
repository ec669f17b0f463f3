//! `POST /cxml/SOURCE`, for buyers' networks. Strangers can reach it, so until the secret in the
//! document's head has been checked, a request gets little memory and little time.

mod route;

pub use route::post;
