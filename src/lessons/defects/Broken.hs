module Broken where

import Control.Monad.Trans.Except
import Data.Maybe (fromMaybe)

data UnknownApn = UnknownApn

-- throwE makes an action, but a String is expected here.
orFail :: Maybe String -> ExceptT UnknownApn IO String
orFail pool = pure (fromMaybe (throwE UnknownApn) pool)
