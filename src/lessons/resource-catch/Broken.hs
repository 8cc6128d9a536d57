import Control.Exception (IOException, catch)
import Control.Monad.Trans.Resource

use :: ResourceT IO ()
use = pure ()

-- This catch works only in IO.
caught :: ResourceT IO ()
caught = use `catch` \e -> const (pure ()) (e :: IOException)

-- runResourceT is missing.
main :: IO ()
main = caught
